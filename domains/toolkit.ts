/** What a plug-in is written with. The library exports the same names, so a plug-in may import them or be handed them. */
export { above, atLeast, atMost, below, Constraint, equal } from "../src/math/constraint.js";
export { and, not, or } from "../src/math/formula.js";
export { Linear } from "../src/math/linear.js";
export { Rational } from "../src/math/rational.js";
export { entails } from "../src/math/satisfy.js";
export { isInteger } from "../src/math/variable.js";
export { affineLeaves, ordinalLeaves } from "./ranking/ordinal.js";
