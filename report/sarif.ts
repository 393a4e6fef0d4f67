/** Answers as SARIF 2.1.0, the OASIS format that code scanners read. What is proved to hold gives no result. */
import type { Log, ReportingDescriptor, Result } from "sarif";
import type { Answer } from "../analyses/answer.js";
import type { BoundAnswer } from "../analyses/bounds/index.js";
import type { InvariantsAnswer } from "../analyses/invariants/index.js";
import type { LocationId, Position, Program } from "../src/program/program.js";
import { loopHeads } from "../src/program/system.js";
import { boundAnswerText } from "./bound.js";
import { oneLine } from "./invariants.js";
import { isSameLine, linesAt } from "./lines.js";
import { answerText } from "./text.js";

const RULES = {
  "non-termination": { level: "error", text: "Some input makes the program run forever" },
  "unsettled-termination": { level: "warning", text: "Termination is neither proved nor refuted" },
  "property-fails": { level: "error", text: "The CTL property fails for some input" },
  "unsettled-property": { level: "warning", text: "The CTL property is neither proved nor refuted" },
  "unproved-assertion": { level: "warning", text: "An assertion is not proved" },
  "no-bound": { level: "warning", text: "No polynomial bound on the steps was found" },
  unfinished: { level: "warning", text: "The analysis was stopped before it had an answer" },
  "input-error": { level: "error", text: "The file cannot be analysed" },
  "internal-error": { level: "error", text: "The analyzer failed on the file" },
} as const;

/** One result. Without a position it is about the whole file. */
export interface Remark {
  readonly rule: keyof typeof RULES;
  readonly file: string;
  readonly message: string;
  readonly position?: Position;
}

/** Else the entry's. */
const positionsOf = (program: Program, locations: readonly LocationId[]): Position[] =>
  linesAt(program, locations.length > 0 ? locations : [program.entry]);

/** The outermost loop that the witness keeps coming back to, or the place where a finite refutation ends. */
function failurePosition(program: Program, answer: Answer): Position | undefined {
  const { stem, cycle, ending } = answer.witness() ?? {};
  const first = stem?.lines ?? [];
  const last = first.at(-1);
  if (ending && !cycle && last !== undefined) return last;
  const late = cycle?.lines ?? first.slice(Math.floor(first.length / 2));
  const heads = positionsOf(program, loopHeads(program));
  const fallback = answer.question === "ctl" || heads.length > 1 ? positionsOf(program, []) : heads;
  return heads.find((head) => late.some((line) => isSameLine(head, line))) ?? fallback[0];
}

const messageIn = (file: string, text: string): string => text.slice(`${file}: `.length);

export function answerRemarks(file: string, program: Program, answer: Answer): Remark[] {
  if (answer.verdict === "holds") return [];
  const message = messageIn(file, answerText(file, program, answer));
  const isCtl = answer.question === "ctl";
  if (answer.verdict === "fails")
    return [
      { rule: isCtl ? "property-fails" : "non-termination", file, message, position: failurePosition(program, answer) },
    ];
  const rule = isCtl ? "unsettled-property" : "unsettled-termination";
  return positionsOf(program, answer.blamed).map((position) => ({ rule, file, message, position }));
}

export function boundRemarks(file: string, program: Program, answer: BoundAnswer): Remark[] {
  if (answer.proved) return [];
  if (answer.termination?.verdict === "fails") return answerRemarks(file, program, answer.termination);
  const message = messageIn(file, boundAnswerText(file, program, answer));
  return positionsOf(program, answer.blamed).map((position) => ({ rule: "no-bound", file, message, position }));
}

export function invariantsRemarks(file: string, { assertions, timedOut, warnings }: InvariantsAnswer): Remark[] {
  const causes = [...(timedOut ? ["the time ran out"] : []), ...warnings];
  return assertions
    .filter(({ proved }) => !proved)
    .map(({ position, text }) => {
      const message = [`assertion not proved:  ${oneLine(text)}`, ...causes].join("\n  ");
      return { rule: "unproved-assertion", file, message, position };
    });
}

export interface Scan {
  readonly tool: { readonly name: string; readonly version: string };
  /** Those that were analysed. */
  readonly files: readonly string[];
  readonly remarks: readonly Remark[];
  readonly isComplete: boolean;
  uriOf(file: string): string;
}

export function sarifLog({ tool, files, remarks, isComplete, uriOf }: Scan): Log {
  const rules = Object.entries(RULES).map(
    ([id, { level, text }]): ReportingDescriptor => ({
      id,
      shortDescription: { text },
      defaultConfiguration: { level },
    }),
  );
  const results = remarks.map(({ rule, file, message, position }): Result => {
    const artifactLocation = { uri: uriOf(position?.file ?? file) };
    // Code scanning services drop a result that has no line.
    const region = { startLine: Math.max(position?.line ?? 1, 1), startColumn: Math.max(position?.column ?? 1, 1) };
    return {
      ruleId: rule,
      ruleIndex: rules.findIndex(({ id }) => id === rule),
      level: RULES[rule].level,
      // A single brace would open a placeholder.
      message: { text: message.replace(/[{}]/g, "$&$&") },
      locations: [{ physicalLocation: { artifactLocation, region } }],
    };
  });
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { ...tool, rules } },
        invocations: [{ executionSuccessful: isComplete }],
        columnKind: "utf16CodeUnits",
        artifacts: [...new Set(files.map(uriOf))].map((uri) => ({ location: { uri }, roles: ["analysisTarget"] })),
        results,
      },
    ],
  };
}
