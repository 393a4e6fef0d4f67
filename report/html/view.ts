/** The view model of each analysis's answer. */
import type { Answer } from "../../analyses/answer.js";
import type { Argument } from "../../analyses/arguments.js";
import type { BoundAnswer } from "../../analyses/bounds/index.js";
import { inputsWithin } from "../../analyses/inputs.js";
import type { InvariantsAnswer } from "../../analyses/invariants/index.js";
import { distinctBy } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import { and, EVERYWHERE, NOWHERE, type Region } from "../../src/math/formula.js";
import { inputNames, type LocationId, locationOf, type Program, variableNames } from "../../src/program/program.js";
import { loopHeads, transitionSystem } from "../../src/program/system.js";
import type { Reading } from "../../src/proof/certificate.js";
import { algebraOf } from "../arguments.js";
import { boundAnswerText, boundText, boundVerdict } from "../bound.js";
import { conditionText, piecesText, regionText, unknownText } from "../conditions.js";
import { commandText } from "../dot.js";
import { invariantsText, oneLine } from "../invariants.js";
import { answerText } from "../text.js";
import { WORDINGS } from "../wording.js";
import type { Note, Outcome, ReportView, Space } from "./model.js";
import { loopSpace, rankedInputs, statesTitle, stepsUntil } from "./ranks.js";
import { DRAWING_UNITS, type Part, type Split, spaceOf } from "./space.js";
import { witnessView } from "./steps.js";

export type Result =
  | { readonly analysis: "terminate" | "ctl"; readonly answer: Answer }
  | { readonly analysis: "invariants"; readonly answer: InvariantsAnswer }
  | { readonly analysis: "bound"; readonly answer: BoundAnswer };

export interface Subject {
  readonly file: string;
  readonly source: string;
  readonly program: Program;
  readonly reading: Reading;
  readonly domain?: string;
}

type Findings = Omit<ReportView, "file" | "source" | "settings" | "graph">;

const MOST_EDGES = 300;
const MOST_SPACES = 24;

/** Of a text report on a file without a name. */
function linesOf(text: string): Pick<Findings, "headline" | "remarks"> {
  const [headline = "", ...remarks] = text.split("\n").map((line) => line.slice(2));
  return { headline, remarks };
}

function placeOf(program: Program, location: LocationId): Pick<Note, "line" | "file"> {
  const { line, file } = locationOf(program, location).position;
  return { line, file };
}

const partsOf = (region: Region, outcome: Outcome): Part[] => region.map((cube) => ({ cube, outcome }));

function inputSpace(program: Program, split: Omit<Split, "title" | "names">): Space {
  const legend = { unknown: "unknown", outside: "excluded, by the precondition or a type", ...split.legend };
  const variables = program.inputs.map(({ variable }) => variable);
  return spaceOf({ ...split, title: "Inputs", names: inputNames(program), variables, legend });
}

/** For an answer that says the same of all inputs that meet the precondition. */
function uniformSpace(program: Program, part: Omit<Part, "cube">, label: string): Space[] {
  const inputs = Budget.lasting().attempt(DRAWING_UNITS, (budget) =>
    inputsWithin(transitionSystem(program, {}, budget), EVERYWHERE, budget),
  );
  const parts = inputs?.map((cube) => ({ ...part, cube })) ?? [];
  const split = { parts, otherwise: "outside", legend: { holds: label }, measure: "the bound on the steps" } as const;
  return parts.length > 0 ? [inputSpace(program, split)] : [];
}

function argumentNotes(program: Program, argument: Argument, label: string): Note[] {
  const [names, place] = [variableNames(program), placeOf(program, argument.location)];
  const invariant = conditionText(argument.invariant, names);
  const { identities, falling } = algebraOf(program, argument);
  const remarks = [
    ...(invariant === "true" ? [] : [{ label: "invariant", code: invariant }]),
    ...identities.map((code) => ({ label: "invariant", code })),
    ...falling.map((code) => ({ label: "cannot keep", code: `${code} >= 0` })),
    ...piecesText(argument, names).map(({ rank, when }) => ({ label, code: rank, ...(when !== "true" && { when }) })),
  ];
  return remarks.map((remark) => ({ ...place, ...remark, outcome: "holds" }));
}

const blamedNotes = (program: Program, blamed: readonly LocationId[], label: string): Note[] =>
  blamed.map((location) => ({ ...placeOf(program, location), outcome: "unknown", label, code: "" }));

function answerFindings(program: Program, answer: Answer): Findings {
  const { holdsWhen, failsWhen, unknownWhen, exact, eventualities } = answer;
  const { holds, fails } = WORDINGS[answer.question];
  const names = inputNames(program);
  const witness = answer.witness();
  const loops = [...answer.arguments, ...eventualities.flatMap((eventuality) => eventuality.arguments)];
  const bounds = eventualities.flatMap((eventuality) =>
    eventuality.bounds.map((bound) => ({ ...bound, invariant: and([]), measure: stepsUntil(eventuality) })),
  );
  const measured = [
    ...loops.filter(({ pieces }) => pieces.length > 0).map((loop) => ({ ...loop, measure: "the loop's rank" })),
    ...bounds.flatMap(({ location, ...bound }) => (location === undefined ? [] : [{ ...bound, location }])),
  ];
  const ranked = rankedInputs(program, answer);
  const inputs = inputSpace(program, {
    parts: [
      ...ranked.parts,
      ...partsOf(holdsWhen, "holds"),
      ...partsOf(failsWhen, "fails"),
      ...partsOf(exact ? NOWHERE : (unknownWhen ?? EVERYWHERE), "unknown"),
    ],
    otherwise: "outside",
    legend: { holds, fails },
    measure: ranked.measure,
    example: witness?.inputs,
  });
  const conditions = [
    { outcome: "holds", label: holds, condition: regionText(holdsWhen, names) },
    { outcome: "fails", label: fails, condition: regionText(failsWhen, names) },
    { outcome: "unknown", label: "unknown", condition: exact ? "false" : unknownText(answer, names) },
  ] as const;
  // The conditions, the loops and the witness have views of their own.
  const brief = { ...answer, arguments: [], witness: () => undefined };
  return {
    verdict: answer.verdict,
    headline: linesOf(answerText("", program, brief)).headline,
    remarks: linesOf(answerText("", program, { ...brief, holdsWhen: NOWHERE, failsWhen: NOWHERE })).remarks,
    conditions: conditions.filter(({ condition }) => condition !== "false"),
    notes: [
      ...loops.flatMap((loop) => argumentNotes(program, loop, "ranked by")),
      ...bounds.flatMap(({ location = program.entry, ...bound }) =>
        argumentNotes(program, { ...bound, location }, `${bound.measure} is`),
      ),
      ...blamedNotes(program, answer.blamed, "not settled"),
    ],
    spaces: [inputs, ...measured.slice(0, MOST_SPACES).flatMap((loop) => loopSpace(program, loop, loop.measure))],
    witness: witness && witnessView(program, witness),
  };
}

function invariantsFindings(program: Program, answer: InvariantsAnswer): Findings {
  const names = variableNames(program);
  const points = answer.certificate ? answer.points : [];
  const pointSpaces = points.slice(0, MOST_SPACES).map(({ location, invariant }) =>
    spaceOf({
      title: statesTitle(program, location),
      parts: partsOf(invariant, "holds"),
      names,
      otherwise: "outside",
      legend: { holds: "within the invariant", outside: "never reached" },
    }),
  );
  return {
    ...linesOf(invariantsText("", program, { ...answer, points: [] })),
    verdict: answer.verdict,
    conditions: [],
    notes: [
      ...points.map(
        ({ location, invariant }): Note => ({
          ...placeOf(program, location),
          outcome: "holds",
          label: invariant.length > 0 ? "invariant" : "never reached",
          code: invariant.length > 0 ? regionText(invariant, names) : "",
        }),
      ),
      ...answer.assertions.map(
        ({ position: { line, file }, text, proved }): Note => ({
          line,
          file,
          outcome: proved ? "holds" : "unknown",
          label: proved ? "proved" : "not proved",
          code: oneLine(text),
        }),
      ),
    ],
    spaces: [...pointSpaces, ...uniformSpace(program, { outcome: answer.verdict }, WORDINGS.invariants.holds)],
  };
}

function boundFindings(program: Program, answer: BoundAnswer): Findings {
  const { proved, termination } = answer;
  const summary = { ...linesOf(boundAnswerText("", program, answer)), verdict: boundVerdict(answer) };
  if (!proved) {
    const known = termination ? answerFindings(program, termination) : undefined;
    const notes = [...(known?.notes ?? []), ...blamedNotes(program, answer.blamed, "no bound was found")];
    const remarks = known && summary.verdict === "fails" ? known.remarks : summary.remarks;
    return { conditions: [], spaces: [], ...known, ...summary, remarks, notes };
  }
  const { atoms, polynomial } = proved.steps;
  const rank = { text: boundText(program, proved.steps), components: atoms, polynomial };
  return {
    ...summary,
    conditions: [],
    notes: proved.loops.map(({ head, visits }) => ({
      ...placeOf(program, head),
      outcome: "holds",
      label: "visits, at most",
      code: boundText(program, visits),
    })),
    spaces: uniformSpace(program, { outcome: "holds", rank }, WORDINGS.bound.holds),
  };
}

function graphOf(program: Program): ReportView["graph"] {
  const { locations, edges, entry, exit, assertions } = program;
  if (Math.max(edges.length, locations.length) > MOST_EDGES)
    return { locations: locations.length, edgeCount: edges.length };
  const [names, heads] = [variableNames(program), new Set(loopHeads(program))];
  return {
    nodes: locations.map(({ position: { line, file }, labels }, id) => {
      const place = id === exit ? "exit" : file ? `${oneLine(file)}:${line}` : `line ${line}`;
      const roles = [id === entry && "start", assertions.some(({ failure }) => failure === id) && "assertion fails"];
      const label = [place, ...labels, ...roles.filter(Boolean)].join(", ");
      return { label, line: file || id === exit ? 0 : line, isLoopHead: heads.has(id) };
    }),
    edges: edges.map(({ from, to, commands, exact }) => ({
      from,
      to,
      exact,
      commands: commands.map((command) => commandText(command, names)),
    })),
  };
}

function findingsOf(program: Program, { analysis, answer }: Result): Findings {
  if (analysis === "invariants") return invariantsFindings(program, answer);
  return analysis === "bound" ? boundFindings(program, answer) : answerFindings(program, answer);
}

export function reportView({ file, source, program, reading, domain }: Subject, result: Result): ReportView {
  const settings = {
    analysis: result.analysis,
    property: program.property?.text,
    precondition: reading.precondition,
    entry: reading.entry,
    macros: reading.defines?.join(" "),
    globals: reading.freeGlobals ? "free" : undefined,
    domain,
    method: "method" in result.answer && result.answer.certificate ? result.answer.method : undefined,
  };
  const findings = findingsOf(program, result);
  return {
    ...findings,
    file,
    source,
    settings: Object.entries(settings).flatMap(([name, value]) => (value ? [[name, value] as const] : [])),
    // A function that is inlined twice may say the same twice.
    notes: distinctBy(findings.notes, (note) => JSON.stringify(note)),
    graph: graphOf(program),
  };
}
