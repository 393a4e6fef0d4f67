/** Compiles and runs ppl.cc, which replays calls in the Parma Polyhedra Library and judges our results. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { range } from "../../src/collections.js";
import type { Cube } from "../../src/math/constraint.js";
import { Space } from "../../src/math/polyhedra/space.js";
import { indexOf, variableAt } from "../../src/math/variable.js";
import { inProject, Refusal, scratchFolder } from "../setup.js";
import type { Call } from "./record.js";
import { perform, type Timing } from "./replay.js";

/** Our result against PPL's, as sets. Two answers to an inclusion are `equal` or `incomparable`. */
export const COMPARISONS = ["equal", "larger", "smaller", "incomparable"] as const;

export interface Replayed extends Timing {
  /** For each call, with PPL's result as text where it differs. */
  readonly results: readonly { readonly comparison: (typeof COMPARISONS)[number]; readonly theirs: string }[];
}

const PATIENCE_SECONDS = 120;

/** The path of the executable. */
export function compileHarness(): string {
  const harness = join(scratchFolder(), "ppl");
  const words = ["-O2", "-std=c++17", inProject("bench/kernel/ppl.cc"), "-o", harness, "-lppl", "-lgmpxx", "-lgmp"];
  const { status, stderr, error } = spawnSync(process.env.CXX ?? "g++", words, { encoding: "utf8" });
  if (status === 0) return harness;
  throw new Refusal(
    `${error?.message ?? stderr.trimEnd()}\nThe kernel benchmark needs a C++ compiler and the Parma Polyhedra Library. ` +
      "On Debian: apt-get install g++ libppl-dev",
  );
}

/** The call and our result, as `read_call` in ppl.cc takes them. */
function encoded(call: Call): string {
  const { operation, dimension, left, right, hidden } = call;
  const space = new Space(range(dimension).map((index) => variableAt(index, "real")));
  const system = (cube: Cube): string =>
    [cube.length, ...cube.flatMap(({ relation, form }) => [relation, ...space.vectorOf(form)])].join(" ");
  const result = perform(call);
  const ours = typeof result === "boolean" ? Number(result) : system(result);
  return [operation, dimension, system(left), system(right), hidden.length, ...hidden.map(indexOf), ours].join(" ");
}

export function replayInPpl(harness: string, calls: readonly Call[], rounds: number): Replayed {
  const { status, signal, stdout, stderr, error } = spawnSync(harness, [String(rounds)], {
    input: calls.map(encoded).join("\n"),
    encoding: "utf8",
    maxBuffer: Number.POSITIVE_INFINITY,
    timeout: 1000 * PATIENCE_SECONDS,
  });
  if (status !== 0) throw new Refusal(`PPL did not finish: ${error?.message ?? signal ?? status}\n${stderr}`);
  return JSON.parse(stdout);
}
