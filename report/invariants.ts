/** Invariants and assertions, for a person and for a program. */
import type { InvariantsAnswer, PointInvariant } from "../analyses/invariants/index.js";
import { locationOf, type Program, variableNames } from "../src/program/program.js";
import { cycleKind } from "./arguments.js";
import { regionText } from "./conditions.js";
import { lineText, placeOf } from "./lines.js";

const LONGEST_LINE = 100;

/** Source text on one line, with nothing that could move a terminal's cursor. */
export const oneLine = (text: string): string => text.replace(/[\s\p{Cc}\p{Cf}]+/gu, " ");

export function assertionsSummary(proved: number, all: number): string {
  if (all === 0) return "no assertion can fail";
  if (proved === all) return all === 1 ? "the assertion holds" : `all ${all} assertions hold`;
  return `unknown: ${proved} of ${all} ${all === 1 ? "assertion" : "assertions"} proved`;
}

/** A C condition, with each case of a long one on a line of its own. */
export function invariantLines(program: Program, { invariant }: PointInvariant): string[] {
  const text = regionText(invariant, variableNames(program));
  return text.length > LONGEST_LINE ? text.split(/ (?=\|\|)/) : [text];
}

function pointLines(program: Program, point: PointInvariant): string[] {
  const { position, labels } = locationOf(program, point.location);
  const kinds = [
    ...(point.isLoopHead ? [cycleKind(program, point.location)] : []),
    ...labels.map((label) => `label ${label}`),
  ];
  const [subject, lines] = [`${lineText(position)}, ${kinds.join(", ")}:`, invariantLines(program, point)];
  if (point.invariant.length === 0) return [`${subject} never reached`];
  return lines.length === 1 ? [`${subject}  ${lines[0]}`] : [subject, ...lines.map((line) => `  ${line}`)];
}

export function invariantsText(file: string, program: Program, answer: InvariantsAnswer): string {
  const { points, assertions, certificate, timedOut } = answer;
  const entries = [
    ...points.map((point) => ({ ...locationOf(program, point.location).position, lines: pointLines(program, point) })),
    ...assertions.map(({ position, text, proved }) => ({
      ...position,
      lines: [`${lineText(position)}, assertion ${proved ? "proved" : "not proved"}:  ${oneLine(text)}`],
    })),
  ];
  const details = [
    ...(certificate
      ? entries.sort((a, b) => a.line - b.line || a.column - b.column).flatMap(({ lines }) => lines)
      : []),
    ...(answer.isVacuous ? ["no input meets the precondition"] : []),
    ...(program.assumedFunctions.length > 0 ? [`assumed to return: ${program.assumedFunctions.join(", ")}`] : []),
    ...(certificate ? ["proof checked"] : []),
    ...(timedOut ? ["the time ran out; a longer --timeout or a cheaper --domain may prove more"] : []),
    ...answer.warnings.map((warning) => `warning: ${warning}`),
  ];
  const proved = assertions.filter((assertion) => assertion.proved).length;
  const headline = certificate ? assertionsSummary(proved, assertions.length) : "unknown";
  return [`${file}: ${headline}`, ...details.map((line) => `  ${line}`)].join("\n");
}

export function invariantsJson(file: string, program: Program, answer: InvariantsAnswer, seconds: number): object {
  return {
    file,
    question: "invariants",
    seconds,
    domain: answer.domain,
    verdict: answer.verdict,
    checked: answer.certificate !== undefined,
    invariants: answer.points.map(({ location, isLoopHead, invariant }) => {
      const { name, position, labels } = locationOf(program, location);
      const condition = regionText(invariant, variableNames(program));
      return { ...placeOf(position), location: name, loop: isLoopHead, labels, invariant: condition };
    }),
    assertions: answer.assertions.map(({ position, text, proved }) => ({ ...placeOf(position), text, proved })),
    assumedFunctions: program.assumedFunctions,
    vacuous: answer.isVacuous ? "precondition" : undefined,
    timedOut: answer.timedOut,
    warnings: answer.warnings,
  };
}
