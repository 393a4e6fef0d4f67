/** A witness, line by line. */
import type { Witness } from "../../analyses/witness/index.js";
import { Rational } from "../../src/math/rational.js";
import { run } from "../../src/program/interpreter.js";
import { locationOf, type Program } from "../../src/program/program.js";
import { isSameLine } from "../lines.js";
import { valuesIn, valuesOf, valuesText } from "../values.js";
import { witnessLines } from "../witness.js";
import type { WitnessStep, WitnessView } from "./model.js";

const MOST_STEPS = 150;
const SHOWN_LAPS = [1, 2];
/** One line can hold many statements. */
const STATEMENTS_PER_LINE = 20;

/** Runs the witness's inputs and choices. States are given only as far as that run follows the witness's lines. */
function withStates(program: Program, { inputs, stem, cycle }: Witness, steps: readonly WitnessStep[]): WitnessStep[] {
  const [first, repeated] = [stem?.choices ?? [], cycle?.choices ?? []];
  const visits: Omit<WitnessStep, "lap">[] = [];
  let [made, isFaithful] = [0, true];
  run(program, inputs, {
    maxSteps: steps.length * STATEMENTS_PER_LINE,
    choose(): Rational {
      const value = first[made] ?? repeated[(made - first.length) % repeated.length];
      made++;
      isFaithful &&= value !== undefined;
      return value ?? Rational.ZERO;
    },
    onStep({ location, state }): void {
      const { line, file } = locationOf(program, location).position;
      if (isFaithful && visits.length < steps.length && !isSameLine({ line, file }, visits.at(-1)))
        visits.push({ line, file, values: valuesText(valuesIn(program, state)) });
    },
  });
  const parting = steps.findIndex((step, index) => !isSameLine(step, visits[index]));
  return steps.map((step, index) => (parting >= 0 && index >= parting ? step : { ...step, ...visits[index] }));
}

export function witnessView(program: Program, witness: Witness): WitnessView {
  const { inputs, stem, cycle } = witness;
  const all = [
    ...(stem?.lines ?? []).map(({ line, file }) => ({ line, file, lap: 0 })),
    ...SHOWN_LAPS.flatMap((lap) => (cycle?.lines ?? []).map(({ line, file }) => ({ line, file, lap }))),
  ];
  return {
    inputs: valuesText(valuesOf(program.inputs, inputs)),
    steps: withStates(program, witness, all.slice(0, MOST_STEPS)),
    remarks: [
      ...(all.length > MOST_STEPS ? [`only the first ${MOST_STEPS} steps are listed`] : []),
      ...witnessLines(program, witness),
    ],
  };
}
