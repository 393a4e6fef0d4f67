import { Constraint } from "../../src/math/constraint.js";
import { Linear } from "../../src/math/linear.js";
import { isInteger } from "../../src/math/variable.js";

const leq = (a, b) => a === "none" || b === "any" || a === b;
const join = (a, b) => (leq(a, b) ? b : leq(b, a) ? a : "any");
const constant = (n) => (!n.isInteger ? "any" : n.numerator % 2n === 0n ? "even" : "odd");

/** A whole value domain, as a newcomer would write it. */
export const parityValues = {
  name: "parity",
  bottom: "none",
  top: "any",
  leq,
  join,
  widen: join,
  meet: (a, b) => (leq(a, b) ? a : leq(b, a) ? b : "none"),
  constant,
  add: (a, b) => (a === "any" || b === "any" ? "any" : a === b ? "even" : "odd"),
  scale: (value, factor) => (value === "any" || constant(factor) === "odd" ? value : constant(factor)),
  satisfying: (relation, modulus) =>
    relation === "==" || (relation === "multiple" && modulus % 2n === 0n) ? "even" : "any",
  integers: (value) => value,
  describe: (value, variable) =>
    isInteger(variable) ? [Constraint.multiple(Linear.of([[variable, 1]], value === "odd" ? 1 : 0), 2n)] : [],
  expresses: ({ modulus }) => modulus === 2n,
};
