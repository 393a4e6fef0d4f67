/** `wellfounded` as a library. docs/library.md is its reference. Whatever is exported here must keep working. */
export { type Extension, PluginError, type Toolkit } from "./domains/plugin.js";
export type { Ordinal, Ranked, RankingLeaf, Site } from "./domains/ranking/leaf.js";
export * from "./domains/toolkit.js";
export type { ValueDomain } from "./domains/values.js";
export { InputError } from "./frontend/diagnostic.js";
export {
  type CheckResult,
  check,
  checkAsync,
  ctl,
  type Result,
  type TerminateOptions,
  terminate,
  terminateAsync,
} from "./library/analyses.js";
export { type BoundResult, bound } from "./library/bound.js";
export { type EdgeOptions, ProgramBuilder } from "./library/builder.js";
export { type InvariantsResult, invariants } from "./library/invariants.js";
export { composeDomain, type Options } from "./library/options.js";
export { type ParseOptions, parse, type ReadProgram as Program } from "./library/parse.js";
export { type SolveOptions, solve } from "./library/solve.js";
export type { Lattice, NumericDomain } from "./src/engine/lattice.js";
export type { Equations } from "./src/engine/solver.js";
export type { Cube, Relation } from "./src/math/constraint.js";
export type { Formula, Region } from "./src/math/formula.js";
export type { Substitution } from "./src/math/linear.js";
export type { Variable } from "./src/math/variable.js";
