/** Every termination method against the exact semantics. To search further: ORACLE_PROGRAMS=2000 ORACLE_SEED=100. */
import test from "ava";
import { METHODS, terminate } from "../../analyses/termination/index.js";
import { Budget } from "../../src/engine/budget.js";
import { formulaOf, holdsAt } from "../../src/math/formula.js";
import { run } from "../../src/program/interpreter.js";
import { driftsForever } from "../support/drift.js";
import { generatedPrograms } from "../support/generate.js";
import { behaviourOf, explorer } from "../support/oracle.js";
import { gridOf, inputsText, parse } from "../support/parse.js";
import { witnessFault } from "./witness.js";

const WORK_PER_ANALYSIS = 100_000;
const LONGEST_REPLAY = 2000n;

function casesOf(program) {
  const explore = explorer(program, { stateLimit: 400 });
  return gridOf(program, program.inputs.length > 2 ? [-2, 0, 3] : [-3, -1, 0, 1, 2, 5]).map((inputs) => {
    const { everyRunEnds, someRunEnds, someRunIsInfinite, longestRun } = behaviourOf(explore(inputs));
    const diverges = someRunIsInfinite === "inconclusive" ? driftsForever(program, inputs) : someRunIsInfinite;
    return { inputs, ends: everyRunEnds === true, diverges, someRunEnds, longestRun };
  });
}

const subjects = generatedPrograms(30).map(({ seed, source }) => {
  const program = parse(source, { chosenInputs: true });
  return { seed, source, program, cases: casesOf(program) };
});

/** What is known if the work runs out is an answer too, and has to be as true as a final one. */
function answerFor(program, options) {
  let latest: ReturnType<typeof terminate> | undefined;
  const onProgress = (answer) => {
    latest = answer;
  };
  return (
    Budget.lasting().attempt(WORK_PER_ANALYSIS, (budget) => terminate(program, { ...options, budget, onProgress })) ??
    latest
  );
}

const within = (region, inputs) => holdsAt(formulaOf(region), inputs);

function faultOf(program, answer, { inputs, ends, diverges, longestRun }) {
  const [holds, fails] = [within(answer.holdsWhen, inputs), within(answer.failsWhen, inputs)];
  if (holds && fails) return "is said both to end and to diverge";
  if ((holds || answer.verdict === "holds") && diverges) return "is said to end, but diverges";
  if (fails && ends) return "is said to diverge, but every run ends";
  if (answer.exact && !holds && !fails) return "is in neither condition of an exact answer";
  if (!holds && !fails && answer.unknownWhen && !within(answer.unknownWhen, inputs))
    return "is in none of the three conditions";
  const bound = answer.stepBound(inputs);
  if (bound === undefined) return undefined;
  if (diverges) return `has the bound ${bound}, but diverges`;
  if (longestRun !== "inconclusive")
    return bound < longestRun ? `has the bound ${bound}, but takes ${longestRun} steps` : undefined;
  if (bound > LONGEST_REPLAY) return undefined;
  // A run that is about to be discarded may overstay, by less than one pass through the program.
  const { outcome, steps } = run(program, inputs, { maxSteps: Number(bound) + program.locations.length });
  return outcome !== "discarded" && steps > bound
    ? `has the bound ${bound}, but a run takes ${steps} steps or more`
    : undefined;
}

test("the generated programs are a mix, and the oracle settles most of their inputs", (t) => {
  const share = (items, accepts) => items.filter(accepts).length / items.length;
  const all = subjects.flatMap(({ cases }) => cases);
  t.true(share(all, ({ ends, diverges }) => ends || diverges) > 0.85);
  t.true(share(all, ({ diverges }) => diverges) > 0.1);
  t.true(share(subjects, ({ cases }) => cases.every(({ ends }) => ends)) > 0.15);
  t.true(
    share(subjects, ({ cases }) => cases.some(({ ends }) => ends) && cases.some(({ diverges }) => diverges)) > 0.25,
  );
});

for (const method of [undefined, ...METHODS])
  test(`${method ?? "the default strategy"} claims nothing false of generated programs`, (t) => {
    const faults = [];
    let [settled, claimed] = [0, 0];
    for (const { seed, source, program, cases } of subjects) {
      const conclusive = cases.filter(({ ends, diverges }) => ends || diverges);
      settled += conclusive.length;
      try {
        const answer = answerFor(program, { method });
        if (!answer) continue;
        claimed += conclusive.filter(({ inputs }) => within([...answer.holdsWhen, ...answer.failsWhen], inputs)).length;
        faults.push(...answer.warnings.map((warning) => `seed ${seed}: ${warning}\n${source}`));
        const fault = witnessFault(program, answer, 300);
        if (fault) faults.push(`seed ${seed}: the answer ${fault}\n${source}`);
        const wrong = cases.find((known) => faultOf(program, answer, known));
        if (wrong)
          faults.push(
            `seed ${seed}: ${inputsText(program, wrong.inputs)} ${faultOf(program, answer, wrong)}\n${source}`,
          );
      } catch (error) {
        faults.push(`seed ${seed}: ${error.stack}\n${source}`);
      }
    }
    t.is(faults.length, 0, faults.slice(0, 5).join("\n"));
    t.log(`claimed ${claimed} of ${settled} settled inputs`);
    t.true(claimed > (method ? 0.1 : 0.5) * settled);
  });

test("potential termination claims nothing false of generated programs", (t) => {
  const claimed = { true: 0, false: 0 };
  for (const { seed, source, program, cases } of subjects) {
    const answer = answerFor(program, { potential: true });
    if (!answer) continue;
    t.is(witnessFault(program, answer), undefined, `seed ${seed}\n${source}`);
    for (const { inputs, someRunEnds } of cases.filter((known) => known.someRunEnds !== "inconclusive")) {
      const [right, wrong] = someRunEnds ? [answer.holdsWhen, answer.failsWhen] : [answer.failsWhen, answer.holdsWhen];
      t.false(within(wrong, inputs), `seed ${seed}: ${inputsText(program, inputs)}\n${source}`);
      claimed[someRunEnds] += Number(within(right, inputs));
    }
  }
  t.true(claimed.true > 0 && claimed.false > 0);
});
