// Parity, a value domain. Its four sets of numbers are "none", the "even" integers, the "odd" integers and "any".
// Try: wellfounded invariants examples/domains/even.c --domain ./examples/domains/parity.js

const leq = (a, b) => a === "none" || b === "any" || a === b;
const join = (a, b) => (leq(a, b) ? b : leq(b, a) ? a : "any");
const parityOf = (number) => (!number.isInteger ? "any" : number.numerator % 2n === 0n ? "even" : "odd");

export default ({ Constraint, Linear, isInteger }) => ({
  name: "parity",

  // The lattice. It has no infinite chain, so joining is enough to widen.
  bottom: "none",
  top: "any",
  leq,
  join,
  widen: join,
  meet: (a, b) => (leq(a, b) ? a : leq(b, a) ? b : "none"),

  // Arithmetic. Each result must cover every concrete outcome, and "any" always does.
  constant: parityOf,
  add: (a, b) => (a === "any" || b === "any" ? "any" : a === b ? "even" : "odd"),
  scale: (value, factor) => (value === "any" || parityOf(factor) === "odd" ? value : parityOf(factor)),
  integers: (value) => value,

  // From a test to a set: the numbers that are >= 0, > 0, == 0, or a multiple of the modulus.
  satisfying: (relation, modulus) =>
    relation === "==" || (relation === "multiple" && modulus % 2n === 0n) ? "even" : "any",
  expresses: (constraint) => constraint.modulus === 2n,

  // From a set to constraints, which is all that the analyses and the checker ever see of it.
  describe(value, variable) {
    if (value === "any" || !isInteger(variable)) return [];
    return [Constraint.multiple(Linear.variable(variable).shifted(value === "odd" ? 1 : 0), 2n)];
  },
});
