/** Proofs that look right, each for a program with an infinite run. */
import test from "ava";
import { parse } from "../support/parse.js";
import { atLeastZero, chain, claim, FALSE, headsOf, invariant, judged, part, rank, refine, TRUE } from "./writing.js";

const [X, Y] = [{ x: "1" }, { y: "1" }];
const [CYCLE, RISES, UNIT] = [/only finitely often/, /does not raise the rank/, /keeps the unit positive/];
const [INVARIANT, VERSIONS, BYPASS] = [/establishes the invariant/, /one of the versions/, /no loop of its own/];

const SPIN = "void f(int x) { while (x > 0) x = x + 0; }";
const FALL = "void f(int x) { while (x != 0) x--; }";
const FLIP = "void f(int x) { while (x != 0) x = -x; }";
const ZENO = "void f(real x) { while (x > 0) x = x / 2; }";
const SWAP = "void f(int x, int y) { while (x > 0 && y > 0) { if (?) { x--; y++; } else { y--; x++; } } }";
const NEST = "void f(int x, int y) { while (x > 0) { y = 1; while (y > 0) y--; } }";
const LATE = "void f(int x, int y) { while (x > 0) x--; while (y > 0) y++; }";
const DEAD = "void f(int x, int y) { while (x > 0) y--; }";

const steps = (...list) => ({ steps: list });
/** Within a part, the way out of the loop does not count. */
const ranked = (node, ...forms) => ({ parts: [part([node], [rank({ [node]: forms })])] });
const inUnits = (node, unit) => ({ parts: [part([node], [rank({ [node]: [X] }, { [node]: unit })])] });
const version = (name, when = TRUE, rest = {}) => ({ name, when, ...rest });
const signs = (positive, negative) => [version(positive, atLeastZero(X)), version(negative, atLeastZero({ x: "-1" }))];

const FORGERIES = {
  "no proof at all": [SPIN, CYCLE, () => ({})],
  "a part without steps": [SPIN, CYCLE, (a) => ({ parts: [part([a], [], [part([a])])] })],
  "a part of nodes that do not exist": [SPIN, CYCLE, () => ({ parts: [part(["nowhere"])] })],
  "a cycle cut between two parts": [NEST, CYCLE, (a, b) => ({ parts: [part([a]), part([b], [rank({ [b]: [Y] })])] })],
  "a node in two parts": [NEST, CYCLE, (a, b) => ({ parts: [part([a, b]), part([b], [rank({ [b]: [Y] })])] })],
  "a cut point that does not exist": [SPIN, /has a location nowhere/, () => ({ cutPoints: ["nowhere"] })],
  "a variable that does not exist": [SPIN, /has a variable y/, (a) => ranked(a, Y)],
  "a rank without components": [SPIN, CYCLE, (a) => steps(rank({ [a]: [] }), rank({}))],
  "a rank without a lower bound": [FALL, CYCLE, (a) => ranked(a, X)],
  "a rank that is always negative": [SPIN, CYCLE, (a) => ranked(a, { 1: "-1" })],
  "a rank that turns negative and comes back": [FLIP, RISES, (a) => ranked(a, X)],
  "a later component that drops while an earlier rises": [SWAP, RISES, (a) => ranked(a, X, Y)],
  "a rank for each path": [SWAP, RISES, (a) => ({ parts: [part([a], [rank({ [a]: [X] }), rank({ [a]: [Y] })])] })],
  "a rank that leaves a node out": [NEST, RISES, (a, b) => ({ parts: [part([a, b], [rank({ [b]: [Y] })])] })],
  "a rank on a dead variable": [DEAD, CYCLE, (a) => ranked(a, Y)],
  "an invariant on a dead variable": [
    DEAD,
    CYCLE,
    (a) => ({ when: atLeastZero(Y), ...steps(invariant({ [a]: atLeastZero(Y) }), rank({ [a]: [Y] })) }),
  ],
  "a variable that is dead between two writes": [
    "void f(int x) { while (1) { x = 3; while (x > 0) x--; } }",
    RISES,
    (a, b) => ({ parts: [part([a, b], [rank({ [a]: [X], [b]: [X] })])] }),
  ],
  "a real that drops by ever less": [ZENO, CYCLE, (a) => ranked(a, { x: "1000000" })],
  "a real that is treated as an integer": [
    ZENO,
    INVARIANT,
    (a) => ({ when: atLeastZero({ x: "1", 1: "-1" }), ...steps(invariant({ [a]: atLeastZero({ x: "1", 1: "-1" }) })) }),
  ],
  "versions with a gap between the integers": [
    ZENO,
    VERSIONS,
    (a) => steps(refine({ [a]: [version("p", atLeastZero({ x: "1", 1: "-1" })), signs("p", "n")[1]] })),
  ],
  "a unit that shrinks": [ZENO, UNIT, (a) => inUnits(a, { x: "1/2" })],
  "a unit of zero": [SPIN, UNIT, (a) => inUnits(a, {})],
  "a negative unit": [SPIN, UNIT, (a) => inUnits(a, { 1: "-1" })],
  "a unit on a dead variable": [DEAD, UNIT, (a) => inUnits(a, Y)],
  "a false invariant": [SPIN, INVARIANT, (a) => steps(invariant({ [a]: FALSE }))],
  "a false invariant before the entry": [SPIN, CYCLE, () => steps(invariant({ start: FALSE }))],
  "a false invariant within a part": [SPIN, INVARIANT, (a) => ({ parts: [part([a], [invariant({ [a]: FALSE })])] })],
  "an empty disjunction": [SPIN, INVARIANT, (a) => steps(invariant({ [a]: { is: "or", of: [] } }))],
  "a false invariant behind ranked transitions": [
    LATE,
    INVARIANT,
    (a, b) => steps(rank({ [a]: [{ 1: "1" }, X], [b]: [] }), invariant({ [b]: FALSE })),
  ],
  "an invariant that holds only before the ranked firings": [
    "void f(int x) { while (1) { if (x > 0) x--; } }",
    INVARIANT,
    (a) => {
      const when = atLeastZero({ x: "1", 1: "-1" });
      return { when, ...steps(rank({ [a]: [{ x: "1", 1: "-1" }] }), invariant({ [a]: when })) };
    },
  ],
  "no versions": [SPIN, VERSIONS, (a) => steps(refine({ [a]: [] }))],
  "no versions before the entry": [SPIN, CYCLE, () => steps(refine({ start: [] }))],
  "no initial version": [SPIN, VERSIONS, (a) => steps(refine({ [a]: [version("v", TRUE, { initial: false })] }))],
  "a version that nothing follows": [SPIN, VERSIONS, (a) => steps(refine({ [a]: [version("v", TRUE, { next: [] })] }))],
  "a successor that does not exist": [
    SPIN,
    VERSIONS,
    (a) => steps(refine({ [a]: [version("v", TRUE, { next: ["w"] })] })),
  ],
  "versions of one name": [FLIP, CYCLE, (a) => ({ ...steps(refine({ [a]: signs("v", "v") })), parts: [part(["v"])] })],
  "a version named as the exit": [SPIN, CYCLE, (a) => steps(refine({ [a]: [version("exit")] }))],
  "a version named as the start": [
    SPIN,
    INVARIANT,
    (a) => steps(refine({ [a]: [version("start")] }), invariant({ start: FALSE })),
  ],
  "a version named as another loop": [
    LATE,
    RISES,
    (a, b) => ({ ...steps(refine({ [b]: [version(a)] })), parts: [part([a], [rank({ [a]: [X, Y] })])] }),
  ],
  "a bypassed loop": [SPIN, BYPASS, (a) => steps(chain(a))],
  "a bypassed cycle": [FLIP, BYPASS, (a) => steps(refine({ [a]: signs("p", "n") }), chain("p", "n"))],
  "a bypassed cycle of one name": [FLIP, BYPASS, (a) => steps(refine({ [a]: signs("v", "v") }), chain("v"))],
  "a bypassed start": [SPIN, CYCLE, () => steps(chain("start", "exit", "nowhere"))],
  "two choices taken for one in a chain": [
    "void f(int x) { while (x != 0) { int y = ?; assume(y * x < 0); x = y; } }",
    CYCLE,
    (a) => steps(refine({ [a]: signs("p", "n") }), chain("p")),
  ],
  "an unsigned counter that wraps": ["void f(unsigned x) { while (x >= 0) x--; }", RISES, (a) => ranked(a, X)],
  "a quotient that stops at zero": ["void f(int x) { while (x >= 0) x /= 2; }", CYCLE, (a) => ranked(a, X)],
};

for (const [name, [source, obligation, forge]] of Object.entries(FORGERIES))
  test(`rejects ${name}`, (t) => {
    const program = parse(source);
    t.regex(judged(program, claim(forge(...headsOf(program)))).rejection?.message ?? "accepted", obligation);
  });

test("a claim about no input, or about some, is not one about all", (t) => {
  const program = parse(SPIN);
  const { holds: _, ...silent } = claim({});
  const [head] = headsOf(program);
  const when = atLeastZero({ x: "-1" });
  for (const json of [silent, claim({ when: FALSE }), claim({ when, steps: [invariant({ [head]: when })] })])
    t.like(judged(program, json), { finding: { verdict: "unknown", exact: false } });
});
