import test from "ava";
import { checkCtl } from "../../analyses/ctl/index.js";
import { answerJson } from "../../report/json.js";
import { answerText } from "../../report/text.js";
import { Budget } from "../../src/engine/budget.js";
import { formulaOf, holdsAt } from "../../src/math/formula.js";
import { firstState, run } from "../../src/program/interpreter.js";
import { seeds } from "../support/generate.js";
import { explorer } from "../support/oracle.js";
import { gridOf, inputsText, parse } from "../support/parse.js";
import { generateCase, INPUT_VALUES, PRECONDITION } from "./generate.js";
import { modelOf } from "./model.js";

const UNITS = 3_000_000;

/** The interpreter, given the witness's choices, must come to the state that the witness names. */
function witnessFaults(program, { inputs, stem, cycle, ending }) {
  if (!ending || ending.kind === "unfinished") return ["the refutation has no whole path"];
  const replay = (maxSteps) => {
    let made = 0;
    const choose = () => stem.choices[made++] ?? cycle.choices[(made - 1 - stem.choices.length) % cycle.choices.length];
    return run(program, inputs, { choose, maxSteps });
  };
  const { location, state } = replay(ending.steps);
  const arrives =
    location === ending.location && [...ending.state].every(([v, n]) => `${state.get(v) ?? 0}` === `${n}`);
  return [
    ...(arrives ? [] : ["the path does not lead where it says"]),
    ...(cycle && replay(ending.steps + 200).outcome !== "running" ? ["the cycle stops"] : []),
  ];
}

function boundFaults(program, { eventualities: [eventuality] }, formula, model, inputs) {
  const [bound] = eventuality?.bounds ?? [];
  if (!["AF", "AU"].includes(formula.operator) || !bound || bound.location !== undefined) return [];
  const state = firstState(program, inputs);
  const longest = model.longestWay(model.first, model.satisfying(formula.operands[formula.operator === "AF" ? 0 : 1]));
  const pieces = bound.pieces.filter(({ when }) => holdsAt(when, state));
  const isLow = ({ components }) => components.length === 1 && Number(`${components[0].evaluate(state)}`) < longest;
  return pieces.length === 0 || pieces.some(isLow) ? [`the bound does not cover ${longest} steps`] : [];
}

function examine(seed) {
  const { source, formula } = generateCase(seed);
  const program = parse(source, { property: formula.text, precondition: PRECONDITION });
  const answer = Budget.lasting().attempt(UNITS, (budget) => checkCtl(program, { budget }));
  const faults = answer.warnings.filter((warning) => warning.startsWith("internal"));
  const observed = program.declarations.filter(({ name }) => ["x", "y", "g"].includes(name)).map((d) => d.variable);
  const explore = explorer(program, { observed, stateLimit: 20_000 });
  for (const inputs of gridOf(program, INPUT_VALUES)) {
    const graph = explore(inputs);
    const model = modelOf(graph);
    const hasRun = model.live.has(model.first);
    const holds = !hasRun || model.satisfying(formula).has(model.first);
    const [proved, refuted, runless] = [answer.holdsWhen, answer.failsWhen, answer.noRunWhen].map((region) =>
      holdsAt(formulaOf(region), inputs),
    );
    const found = [
      ...(graph.states.every(({ complete }) => complete) ? [] : ["the model is not finite"]),
      ...((holds ? refuted : proved) ? ["WRONG"] : []),
      ...(answer.exact && !proved && !refuted ? ["the exact answer says nothing"] : []),
      ...(hasRun && (runless || answer.vacuous) ? ["a run is left"] : []),
      ...(hasRun && holds && proved ? boundFaults(program, answer, formula, model, inputs) : []),
    ];
    faults.push(...found.map((fault) => `${fault} for ${inputsText(program, inputs)}`));
  }
  if (answer.verdict === "fails") faults.push(...witnessFaults(program, answer.witness()));
  const reports = answerText("f.c", program, answer) + JSON.stringify(answerJson("f.c", program, answer, 0));
  if (reports.includes("undefined")) faults.push("a report has a gap");
  return { answer, faults: faults.slice(0, 1).map((fault) => `seed ${seed}, ${formula.text}: ${fault}`) };
}

test("both sides, the paths and the bounds agree with an explicit-state model checker", async (t) => {
  const outcomes = [];
  for (const seed of seeds(30)) {
    outcomes.push(examine(seed));
    t.timeout(240_000);
    await new Promise(setImmediate);
  }
  const count = (accepts) => outcomes.filter(({ answer }) => accepts(answer)).length;
  const [exact, proving, refuting] = [(a) => a.exact, (a) => a.holdsWhen.length, (a) => a.failsWhen.length].map(count);
  t.log(`${outcomes.length} programs: ${exact} exact, ${proving} with a proof, ${refuting} with a refutation`);
  t.deepEqual(
    outcomes.flatMap(({ faults }) => faults),
    [],
  );
  t.true(exact >= 0.8 * outcomes.length && Math.min(proving, refuting) >= 0.25 * outcomes.length);
});
