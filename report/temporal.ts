/** The explanations of a CTL answer, for a person and for a program. */
import type { Eventuality, StepBound } from "../analyses/ctl/eventualities.js";
import type { Ending, Fact } from "../analyses/witness/refutation.js";
import { locationOf, type Program, variableNames } from "../src/program/program.js";
import { argumentJson, argumentLines, MOST_PIECES, pieceLines } from "./arguments.js";
import { piecesText } from "./conditions.js";
import { lineText, placeAt } from "./lines.js";
import { valuesIn, valuesText } from "./values.js";

const MOST_BOUNDS = 4;

const boundPieces = (program: Program, { pieces }: StepBound): ReturnType<typeof piecesText> =>
  piecesText({ pieces }, variableNames(program));

function boundLines(program: Program, bound: StepBound): string[] {
  const origin =
    bound.location === undefined
      ? "the start"
      : `the loop at ${lineText(locationOf(program, bound.location).position)}`;
  const pieces = boundPieces(program, bound);
  const [first, second] = pieces;
  const subject = `steps from ${origin}, at most`;
  if (pieces.length > MOST_PIECES) return [`${subject} a function of ${pieces.length} pieces, which --json lists`];
  const lines = first?.when === "true" && !second ? [`${subject}  ${first.rank}`] : [subject, ...pieceLines(pieces)];
  const isOrdinal = pieces.some(({ rank }) => rank.includes("ω"));
  return isOrdinal ? [...lines, "  ω stands for a number that the run settles later"] : lines;
}

export function eventualityLines(program: Program, eventuality: Eventuality): string[] {
  const { goal, onEveryRun, bounds } = eventuality;
  const details = [
    ...bounds.slice(0, MOST_BOUNDS).flatMap((bound) => boundLines(program, bound)),
    ...(bounds.length > MOST_BOUNDS ? [`--json lists the bounds from all ${bounds.length} loops`] : []),
    ...eventuality.arguments.flatMap((argument) => argumentLines(program, argument)),
  ];
  const subject = `${onEveryRun ? "every" : "some"} run reaches  ${goal.holds ? goal.text : `!(${goal.text})`}`;
  return [subject, ...details.map((line) => `  ${line}`)];
}

export function eventualityJson(program: Program, eventuality: Eventuality): object {
  const { goal, onEveryRun, bounds } = eventuality;
  return {
    goal,
    onEveryRun,
    bounds: bounds.map((bound) => ({
      ...(bound.location === undefined ? { line: null } : placeAt(program, bound.location)),
      pieces: boundPieces(program, bound).map(({ rank, when }) => ({ steps: rank, when })),
    })),
    loops: eventuality.arguments.map((argument) => argumentJson(program, argument)),
  };
}

function factLine({ text, holds, scope }: Fact): string {
  const outcome = `${text}  ${holds ? "holds" : "fails"}`;
  if (scope === "path") return `from there on  ${outcome} at every step`;
  if (scope === "all runs") return `there  ${outcome}: ${holds ? "every" : "no"} run from there bears it out`;
  return `there  ${outcome}`;
}

export function endingLines(program: Program, ending: Ending, hasCycle: boolean): string[] {
  const { kind, steps, location, state, facts } = ending;
  const count = `${steps} ${steps === 1 ? "step" : "steps"}`;
  if (kind === "unfinished") return [`the path is longer than the ${count} that were followed`];
  const values = valuesText(valuesIn(program, state));
  const place = location === program.exit ? "the exit" : lineText(locationOf(program, location).position);
  const event = hasCycle ? "the cycle begins" : steps === 0 ? "the run starts" : "the run is";
  const goesOn = kind === "infinite" && !hasCycle && location !== program.exit;
  return [
    `${steps > 0 ? `after ${count} ` : ""}${event} at ${place}${values && `, with ${values}`}`,
    ...(goesOn ? ["it goes on forever, in no cycle that was found"] : []),
    ...facts.map(factLine),
  ];
}

export function endingJson(program: Program, { kind, steps, location, state, facts }: Ending): object {
  const atExit = location === program.exit;
  return { kind, steps, ...placeAt(program, location), atExit, state: valuesIn(program, state), facts };
}
