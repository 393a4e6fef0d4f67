/** A proof for each rule, with an edit that makes its program diverge and the obligation that then fails. */
import { parse } from "../support/parse.js";
import { atLeastZero, chain, claim, headsOf, invariant, part, rank, refine } from "./writing.js";

const [X, Y] = [{ x: "1" }, { y: "1" }];
const even = (form) => ({ is: "multiple", form, modulus: "2" });

export const SAMPLES = [
  {
    name: "a linear rank",
    source: "void f(int x) { while (x > 0) x = x - 1; }",
    edit: ["x - 1", "x + 1"],
    fails: /does not raise the rank/,
    proof: ([a]) => ({ parts: [part([a], [rank({ [a]: [X] })])] }),
  },
  {
    name: "a lexicographic rank",
    source: "void f(int x, int y) { while (x > 0) { if (y > 0) y = y - 1; else { x = x - 1; y = ?; } } }",
    edit: ["x - 1", "x - 0"],
    fails: /does not raise the rank|only finitely often/,
    proof: ([a]) => ({ parts: [part([a], [rank({ [a]: [X, Y] })])] }),
  },
  {
    name: "phases",
    source: "void f(int x, int y) { while (x > 0) { x = x + y; y = y - 1; } }",
    edit: ["y - 1", "y - 0"],
    fails: /does not raise the rank/,
    proof: ([a]) => ({ parts: [part([a], [{ ...rank({ [a]: [Y, X] }), shape: "multiphase" }])] }),
  },
  {
    name: "a unit",
    source: "void f(real x, real y) { if (y > 0) while (x > 0) { x = x - y; y = y * 2; } }",
    edit: ["y * 2", "y / 2"],
    fails: /keeps the unit positive and does not shrink it/,
    proof: ([a]) => ({
      steps: [invariant({ [a]: { is: ">", form: Y } })],
      parts: [part([a], [rank({ [a]: [X] }, { [a]: Y })])],
    }),
  },
  {
    name: "an invariant",
    source: "void f(int x) { int y = 1; while (x > 0) { x = x - y; y = y + 1; } }",
    edit: ["y + 1", "y - 1"],
    fails: /establishes the invariant/,
    proof: ([a]) => ({
      steps: [invariant({ [a]: atLeastZero({ y: "1", 1: "-1" }) })],
      parts: [part([a], [rank({ [a]: [X] })])],
    }),
  },
  {
    name: "a condition with a congruence",
    source: "void f(int x) { while (x != 0) x = x - 2; }",
    edit: ["x - 2", "x - 3"],
    fails: /establishes the invariant/,
    proof([a]) {
      const when = { is: "and", of: [atLeastZero(X), even(X)] };
      return { when, steps: [invariant({ [a]: when }), rank({ [a]: [X] })] };
    },
  },
  {
    name: "versions",
    source: "void f(int x) { while (x != 0) { if (x > 0) x = x - 1; else x = x + 1; } }",
    edit: ["x - 1", "3 - x"],
    fails: /arrives in one of the versions/,
    proof: ([a]) => ({
      steps: [
        refine({
          [a]: [
            { name: "down", when: atLeastZero(X), next: ["down"] },
            { name: "up", when: atLeastZero({ x: "-1" }), next: ["up"] },
          ],
        }),
      ],
      parts: [part(["down"], [rank({ down: [X] })]), part(["up"], [rank({ up: [{ x: "-1" }] })])],
    }),
  },
  {
    name: "a chain",
    source: "void f(int x) { while (x > 0) { x = x + 5; middle: x = x - 6; } }",
    edit: ["x - 6", "x - 5"],
    fails: /only finitely often/,
    proof([a], program) {
      const { name } = program.locations.find(({ labels }) => labels.includes("middle"));
      return { cutPoints: [name], steps: [chain(name)], parts: [part([a], [rank({ [a]: [X] })])] };
    },
  },
  {
    name: "nested parts",
    source: "void f(int x, int y) { while (x > 0) { x = x - 1; y = ?; while (y > 0) y = y - 1; } }",
    edit: ["y - 1", "y + 1"],
    fails: /does not raise the rank/,
    proof: ([a, b]) => ({
      parts: [part([a, b], [rank({ [a]: [X], [b]: [X] })], [part([b], [rank({ [b]: [Y] })])])],
    }),
  },
].map(({ source, edit, proof, ...rest }) => {
  const program = parse(source);
  return { ...rest, program, diverging: parse(source.replace(...edit)), json: claim(proof(headsOf(program), program)) };
});
