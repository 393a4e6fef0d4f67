/** The transition view against the interpreter: it allows every real passage between cut points, and no other. */
import test from "ava";
import { reachable } from "../../src/engine/order.js";
import { equal } from "../../src/math/constraint.js";
import { and } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import { isFeasible, solutionOf } from "../../src/math/satisfy.js";
import { loopHeads, transitionSystem } from "../../src/program/system.js";
import { isExact, primed, relationCube } from "../../src/program/transition.js";
import { generatedPrograms } from "../support/generate.js";
import { explorer } from "../support/oracle.js";
import { gridOf, parse } from "../support/parse.js";

const fixed = (variables, values, rename = (variable) => variable) =>
  variables.map((v) => equal(Linear.variable(rename(v)), Linear.constant(values.get(v) ?? Rational.ZERO)));

/** The states at which paths from a state first meet a cut point; `undefined` stands for what was not explored. */
function passages(state, isCut, steps = 0) {
  if (!state.complete) return [undefined];
  return state.next.flatMap((next) => {
    const taken = steps + Number(next.observable);
    return isCut(next.location) ? [{ end: next, steps: taken }] : passages(next, isCut, taken);
  });
}

function compare(t, source, options) {
  const program = parse(source);
  const { nodes, transitions } = transitionSystem(program, options);
  const cuts = new Set([...loopHeads(program), ...nodes.map(({ location }) => location)]);
  const explore = explorer(program, { stateLimit: 60 });
  const states = gridOf(program, [-3, 2]).flatMap((inputs) =>
    explore(inputs)
      .states.filter((s) => cuts.has(s.location))
      .slice(0, 4),
  );
  for (const state of states) {
    const real = passages(state, (location) => cuts.has(location));
    const leaving = transitions.filter(({ from }) => from.location === state.location);
    const firing = (transition) => [...relationCube(transition), ...fixed(transition.from.variables, state.values)];
    for (const { end, steps } of real.filter(Boolean)) {
      const covers = (transition) =>
        transition.to.location === end.location &&
        transition.steps >= steps &&
        isFeasible([...firing(transition), ...fixed(transition.to.variables, end.values, primed)]);
      t.true(leaving.some(covers), `a passage is missing from\n${source}`);
    }
    if (real.includes(undefined)) continue;
    for (const transition of leaving.filter(isExact)) {
      const solution = solutionOf(and(firing(transition)));
      if (!solution) continue;
      const matches = ({ end }) =>
        end.location === transition.to.location &&
        transition.to.variables.every((v) => end.values.get(v).equals(solution.get(primed(v)) ?? Rational.ZERO));
      t.true(real.some(matches), `an exact transition has no passage in\n${source}`);
    }
  }
}

test("transitions agree with the interpreter on generated programs", (t) => {
  for (const { source } of generatedPrograms(60)) compare(t, source, {});
});

test("they still agree when joins become cut points", (t) => {
  for (const { source } of generatedPrograms(30)) compare(t, source, { pathLimit: 1 });
});

test("products and variable divisors are covered, and are not exact", (t) => {
  for (const operator of ["*", "/", "%"]) {
    const source = `void f(int x, int y) { while (x != 1) { x = x ${operator} y; y++; } }`;
    compare(t, source, {});
    t.false(transitionSystem(parse(source)).transitions.every(isExact));
  }
});

test("paths do not multiply along a row of branches", (t) => {
  const branches = Array.from({ length: 20 }, (_, n) => `if (?) x += ${2 ** n};`).join(" ");
  t.true(transitionSystem(parse(`void f(int x) { while (x < 0) { ${branches} } }`)).transitions.length < 200);
});

test("every cycle passes a loop head, even one entered by goto", (t) => {
  const program = parse("void f(int x) { if (x > 5) goto in; while (x > 0) { x--; in: while (?) x--; } }");
  const heads = loopHeads(program);
  const onward = (location) =>
    program.edges.filter(({ from, to }) => from === location && !heads.includes(to)).map(({ to }) => to);
  t.false([...program.locations.keys()].some((location) => reachable(onward(location), onward).has(location)));
});
