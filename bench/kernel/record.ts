/** Records the calls that real analyses make on polyhedra, by handing them a domain that takes notes. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { invariants } from "../../analyses/invariants/index.js";
import { terminate } from "../../analyses/termination/index.js";
import { cFrontEnd, readText } from "../../cli/files.js";
import { includeReader } from "../../cli/includes.js";
import { polyhedra } from "../../domains/polyhedra.js";
import { InputError } from "../../frontend/diagnostic.js";
import { itsFormatOf, readProgram } from "../../frontend/read.js";
import { present } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { Cube } from "../../src/math/constraint.js";
import { cubeKey, substituteCube } from "../../src/math/cube.js";
import { variablesOf } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Polyhedron } from "../../src/math/polyhedron.js";
import { type Variable, variableAt } from "../../src/math/variable.js";

export const OPERATIONS = ["join", "projection", "inclusion", "widening"] as const;
export type Operation = (typeof OPERATIONS)[number];

/** Its variables are the first `dimension` real ones, so that neither kernel rounds or carries unused columns. */
export interface Call {
  readonly operation: Operation;
  readonly file: string;
  readonly dimension: number;
  readonly left: Cube;
  /** Empty for a projection. */
  readonly right: Cube;
  /** What a projection forgets. */
  readonly hidden: readonly Variable[];
}

const SECONDS_PER_ANALYSIS = 1;

export const programsIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".c") || itsFormatOf(name))
    .sort()
    .map((name) => join(folder, name));

function overReals({ left, right, hidden, ...origin }: Omit<Call, "dimension">): Call {
  const variables = [...variablesOf([...left, ...right])].sort((a, b) => a - b);
  const reals = new Map(variables.map((variable, index) => [variable, variableAt(index, "real")]));
  const renaming = new Map([...reals].map(([variable, real]) => [variable, Linear.variable(real)]));
  return {
    ...origin,
    dimension: variables.length,
    left: substituteCube(left, renaming),
    right: substituteCube(right, renaming),
    hidden: hidden.filter((variable) => reals.has(variable)).map((variable) => present(reals.get(variable))),
  };
}

/** Leaves out repeats, and calls with nothing to compute: an operand is empty, both are one, or nothing is forgotten. */
function recorder(file: string, calls: Map<string, Call>): NumericDomain<Polyhedron> {
  const note = (operation: Operation, a: Polyhedron, b: Polyhedron, hidden: readonly Variable[] = []): void => {
    if (a.isEmpty || b.isEmpty || a === b) return;
    const call = overReals({ operation, file, left: a.constraints, right: b.constraints, hidden });
    if (operation === "projection" && call.hidden.length === 0) return;
    calls.set([operation, cubeKey(call.left), cubeKey(call.right), call.hidden].join(";"), call);
  };
  const noting =
    <T>(operation: Operation, perform: (a: Polyhedron, b: Polyhedron) => T) =>
    (a: Polyhedron, b: Polyhedron): T => {
      note(operation, a, b);
      return perform(a, b);
    };
  return {
    ...polyhedra,
    join: noting("join", polyhedra.join),
    leq: noting("inclusion", polyhedra.leq),
    widen: noting("widening", polyhedra.widen),
    forget(value: Polyhedron, variables: readonly Variable[]): Polyhedron {
      note("projection", value, Polyhedron.UNIVERSE, variables);
      return polyhedra.forget(value, variables);
    },
  };
}

/** The distinct calls that `invariants` and `terminate` make on the files. */
export async function record(files: readonly string[]): Promise<Call[]> {
  const calls = new Map<string, Call>();
  for (const file of files) {
    try {
      const source = { name: file, text: await readText(file), readInclude: includeReader(file) };
      const program = await readProgram(source, "termination", {}, cFrontEnd);
      for (const analyse of [invariants, terminate])
        analyse(program, { budget: Budget.lasting(SECONDS_PER_ANALYSIS), domain: recorder(file, calls) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.log(`skipped ${file}: ${error.message}`);
    }
  }
  return [...calls.values()];
}
