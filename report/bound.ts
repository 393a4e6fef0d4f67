/** A worst-case bound, for a person and for a program. */
import type { BoundAnswer } from "../analyses/bounds/index.js";
import { present } from "../src/collections.js";
import { Polynomial } from "../src/math/polynomial.js";
import { isRecursive } from "../src/program/procedures.js";
import { inputNames, locationOf, type Program } from "../src/program/program.js";
import type { Bound, Cost } from "../src/proof/bounds/checker.js";
import { answerJson } from "./json.js";
import { blamedJson, type Line, linesAt, linesText, lineText, placeOf } from "./lines.js";
import { answerText } from "./text.js";

/** Writes `max(f, 0) + max(-f, 0)` as `|f|` wherever the two share a factor. The value stays the same. */
function withMagnitudes({ polynomial, atoms }: Bound): Polynomial {
  return atoms.reduce((current, atom, index) => {
    const opposite = atoms.findIndex((other) => other.equals(atom.negated()));
    if (opposite < index) return current;
    const cofactor = (of: number): Polynomial =>
      Polynomial.of(
        current.monomials.flatMap(({ factors, coefficient }) => {
          const others = factors.filter((factor) => factor !== of);
          const isSimple = others.length === factors.length - 1 && !others.includes(index + opposite - of);
          return isSimple ? [{ factors: others, coefficient }] : [];
        }),
      );
    const [up, down] = [cofactor(index), cofactor(opposite)];
    const shared = up.plus(down).minus(Polynomial.envelope([up, down]));
    const parts = Polynomial.variable(index).plus(Polynomial.variable(opposite));
    return current.plus(shared.times(Polynomial.variable(atoms.length + index).minus(parts)));
  }, polynomial);
}

/** Such as `3 * max(n - i, 0) * |m| + 2`. */
export function boundText(program: Program, bound: Bound): string {
  const { atoms } = bound;
  return withMagnitudes(bound).toString((variable) => {
    const form = present(atoms[variable % atoms.length]).toString(inputNames(program));
    return variable < atoms.length ? `max(${form}, 0)` : `|${form}|`;
  });
}

function loopsOf(program: Program, { loops }: Cost): { place: Line; bound: string; degree: number }[] {
  return loops
    .map(({ head, visits }) => ({
      place: locationOf(program, head).position,
      bound: boundText(program, visits),
      degree: visits.polynomial.degree,
    }))
    .sort((a, b) => a.place.line - b.place.line);
}

/** The first line is the headline. */
export function costLines(program: Program, cost: Cost): string[] {
  return [
    `at most  ${boundText(program, cost.steps)}  steps`,
    `degree ${cost.steps.polynomial.degree}`,
    ...loopsOf(program, cost).map(({ bound, place }) =>
      bound === "0"
        ? `loop at ${lineText(place)} is never reached`
        : `loop at ${lineText(place)}: at most  ${bound}  visits to its head`,
    ),
  ];
}

export interface StepBound {
  /** At least the number of steps of any run, as an expression over the inputs. */
  readonly bound: string;
  readonly degree: number;
}

export const boundOf = (program: Program, { steps }: Cost): StepBound => ({
  bound: boundText(program, steps),
  degree: steps.polynomial.degree,
});

export const costJson = (program: Program, cost: Cost): object => ({
  ...boundOf(program, cost),
  loops: loopsOf(program, cost).map(({ place, ...visits }) => ({ ...placeOf(place), ...visits })),
});

/** Whether there is a bound. A program that terminates may have one that was not found. */
export const boundVerdict = ({ proved, termination }: BoundAnswer): "holds" | "fails" | "unknown" =>
  proved ? "holds" : termination?.verdict === "fails" ? "fails" : "unknown";

function unboundedLines(program: Program, answer: BoundAnswer): string[] {
  const lines = linesAt(program, answer.blamed);
  const terminates = answer.termination?.verdict === "holds";
  return [
    terminates ? "terminates, but no polynomial bound was found" : "unknown: no bound was found",
    ...(lines.length > 0 ? [`the search stopped at ${linesText(lines)}`] : []),
    ...(isRecursive(program) ? ["the steps of recursive calls are not counted, so no bound was sought"] : []),
    ...(terminates ? ["proof of termination checked"] : []),
  ];
}

export function boundAnswerText(file: string, program: Program, answer: BoundAnswer): string {
  const { proved, termination } = answer;
  if (termination?.verdict === "fails") {
    // Nothing was asked of the other inputs, so no loop is to blame for them.
    const refutation = answerText(file, program, { ...termination, blamed: [], unknownWhen: undefined }).slice(
      `${file}: `.length,
    );
    return `${file}: no bound exists\n  ${refutation}`;
  }
  const [headline, ...further] = proved ? costLines(program, proved) : unboundedLines(program, answer);
  const details = [
    ...further,
    ...(answer.vacuous ? ["no input meets the precondition"] : []),
    ...(program.assumedFunctions.length > 0
      ? [`assumed to return at once: ${program.assumedFunctions.join(", ")}`]
      : []),
    ...(proved ? ["proof checked"] : []),
    ...(answer.timedOut
      ? [`the time ran out; a longer --timeout may ${proved ? "lower the degree" : "prove more"}`]
      : []),
    ...answer.warnings.map((warning) => `warning: ${warning}`),
  ];
  return [`${file}: ${headline}`, ...details.map((line) => `  ${line}`)].join("\n");
}

export function boundAnswerJson(file: string, program: Program, answer: BoundAnswer, seconds: number): object {
  const { proved, termination } = answer;
  return {
    file,
    question: "bound",
    seconds,
    method: proved ? [...new Set(proved.certificate.measures.map(({ rule }) => rule))].join("+") || "graph" : "none",
    verdict: boundVerdict(answer),
    ...(proved ? costJson(program, proved) : { bound: null, degree: null, loops: [] }),
    terminates: proved ? "holds" : (termination?.verdict ?? "unknown"),
    termination: termination ? answerJson(file, program, termination, seconds) : null,
    ...blamedJson(program, answer.blamed),
    checked: (proved ?? termination)?.certificate !== undefined,
    inputs: program.inputs.map(({ name }) => name),
    assumedFunctions: program.assumedFunctions,
    vacuous: answer.vacuous,
    timedOut: answer.timedOut,
    warnings: answer.warnings,
  };
}
