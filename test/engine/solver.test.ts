import test from "ava";
import fc from "fast-check";
import { range } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import { headsOf, reachable, stronglyConnected, weakTopologicalOrder } from "../../src/engine/order.js";
import { ascending, descending, isSolution, solve } from "../../src/engine/solver.js";

const NODES = range(7);
const node = fc.constantFrom(...NODES);
/** Random graphs are often irreducible: their cycles can be entered at several nodes. */
const graph = fc.array(fc.tuple(node, node), { maxLength: 16, size: "max" }).map((edges) => ({
  edges,
  after: (n) => edges.filter(([from]) => from === n).map(([, to]) => to),
  before: (n) => edges.filter(([, to]) => to === n).map(([from]) => from),
}));
const check = (t, property) => t.notThrows(() => fc.assert(property, { seed: 11, numRuns: 300 }));
const solved = (equations, iteration) => solve(equations, iteration, Budget.lasting());
const onCycle = (n, after) => reachable(after(n), after).has(n);
const reachesCycle = (n, after) => [...reachable([n], after)].some((m) => onCycle(m, after));

const either = (a, b) => a || b;
const both = (a, b) => a && b;
const truth = {
  bottom: false,
  top: true,
  leq: (a, b) => !a || b,
  join: either,
  widen: either,
  meet: both,
  dualWiden: both,
};

/** Upper bounds of a counter. */
const bounds = {
  bottom: -Infinity,
  leq: (a, b) => a <= b,
  join: Math.max,
  meet: Math.min,
  widen: (old, next) => (next > old ? Infinity : old),
};

/** `i = 0; while (i < limit) i++;` */
const counting = (limit) => ({
  nodes: ["head", "body", "exit"],
  dependencies: (n) => (n === "head" ? ["body"] : ["head"]),
  evaluate: (n, at) =>
    n === "head" ? Math.max(0, at("body") + 1) : Math.min(at("head"), n === "body" ? limit - 1 : Infinity),
});

test("components are the classes of mutual reachability, in topological order", (t) => {
  const agrees = ({ after }) => {
    const components = stronglyConnected(NODES, after);
    const place = (n) => components.findIndex((component) => component.includes(n));
    const leads = (a, b) => reachable([a], after).has(b);
    const fits = (a, b) => (leads(a, b) ? place(a) <= place(b) : place(a) !== place(b));
    return components.flat().length === NODES.length && NODES.every((a) => NODES.every((b) => fits(a, b)));
  };
  check(t, fc.property(graph, agrees));
});

test("in a weak topological order, only edges to the head of an enclosing cycle go back", (t) => {
  const flatten = (order, heads) =>
    order.flatMap(({ head, body }) =>
      body ? [[head, [...heads, head]], ...flatten(body, [...heads, head])] : [[head, heads]],
    );
  const agrees = ({ edges, before }) => {
    const order = weakTopologicalOrder(NODES, before);
    const enclosing = new Map(flatten(order, []));
    const place = (n) => [...enclosing.keys()].indexOf(n);
    const fits = ([from, to]) =>
      place(from) < place(to) || (enclosing.get(from).includes(to) && headsOf(order).includes(to));
    return enclosing.size === NODES.length && edges.every(fits);
  };
  check(t, fc.property(graph, agrees));
});

test("a long cycle does not overflow the stack", (t) => {
  t.is(stronglyConnected(range(50_000), (n) => [(n + 1) % 50_000]).length, 1);
});

for (const [direction, sources, targets] of [
  ["forward", "before", "after"],
  ["backward", "after", "before"],
])
  test(`the least ${direction} solution is reachability`, (t) => {
    const agrees = (g, root, restartsInnerCycles) => {
      const equations = {
        nodes: NODES,
        dependencies: g[sources],
        evaluate: (n, at) => n === root || g[sources](n).some(at),
      };
      const solution = solved(equations, ascending(truth, { restartsInnerCycles }));
      return NODES.every((n) => solution.get(n) === reachable([root], g[targets]).has(n));
    };
    check(t, fc.property(graph, node, fc.boolean(), agrees));
  });

test("the greatest solution finds infinite paths, and the least their absence", (t) => {
  const agrees = ({ after }) => {
    const some = solved(
      { nodes: NODES, dependencies: after, evaluate: (n, at) => after(n).some(at) },
      descending(truth),
    );
    const none = solved(
      { nodes: NODES, dependencies: after, evaluate: (n, at) => after(n).every(at) },
      ascending(truth),
    );
    return NODES.every((n) => some.get(n) === reachesCycle(n, after) && none.get(n) === !some.get(n));
  };
  check(t, fc.property(graph, agrees));
});

test("widening ends in a solution on any graph, however it is tuned", (t) => {
  const tuning = fc.record({
    delay: fc.nat(4),
    narrowingPasses: fc.nat(3),
    restartsInnerCycles: fc.boolean(),
    thresholds: fc.array(fc.nat(30), { maxLength: 3 }).map((stops) => () => stops),
  });
  const caps = fc.array(fc.constantFrom(5, 20, Infinity), { minLength: NODES.length, maxLength: NODES.length });
  const agrees = ({ before }, cap, tuned) => {
    const evaluate = (n, at) => Math.min(cap[n], Math.max(n === 0 ? 0 : -Infinity, ...before(n).map((m) => at(m) + 1)));
    const equations = { nodes: NODES, dependencies: before, evaluate };
    const iteration = ascending(bounds, tuned);
    return isSolution(equations, iteration, solved(equations, iteration));
  };
  check(t, fc.property(graph, caps, tuning, agrees));
});

test("delay, thresholds and narrowing each save a bound that plain widening loses", (t) => {
  const atExit = (tuning) =>
    solved(counting(10), ascending(bounds, { delay: 1, narrowingPasses: 0, ...tuning })).get("exit");
  t.is(atExit({}), Infinity);
  t.is(atExit({ delay: 11 }), 10);
  t.is(atExit({ thresholds: () => [5, 16, 64] }), 16);
  t.is(atExit({ narrowingPasses: 1 }), 10);
});

test("dual widening ends an infinite descent", (t) => {
  const below = {
    top: Infinity,
    leq: bounds.leq,
    meet: Math.min,
    dualWiden: (old, next) => (next < old ? -Infinity : old),
  };
  const equations = { nodes: [0], dependencies: () => [0], evaluate: (_, at) => Math.min(100, at(0) - 1) };
  t.is(solved(equations, descending(below)).get(0), -Infinity);
});

test("the recheck rejects values that are too small", (t) => {
  const iteration = ascending(bounds);
  t.false(isSolution(counting(10), iteration, solved(counting(10), iteration).set("head", 9)));
});

test("the solver stops when its budget is used up", (t) => {
  const attempt = (units) =>
    Budget.lasting().attempt(units, (share) => solve(counting(100), ascending(bounds, { delay: Infinity }), share));
  t.is(attempt(50), undefined);
  t.is(attempt(500).get("exit"), 100);
});

test("a share draws on its parent, and exhaustion unwinds to the budget that ran out", (t) => {
  const spending = (units) => (share) => {
    share.spend(units);
    return "done";
  };
  const nested = (outer, inner) => Budget.lasting().attempt(outer, (share) => [share.attempt(inner, spending(10))]);
  t.deepEqual(nested(10, 10), ["done"]);
  t.deepEqual(nested(10, 9), [undefined]);
  t.is(nested(9, 10), undefined);
});

test("a budget whose time is up stops its task, and other errors pass through", (t) => {
  const late = Budget.lasting(-1);
  t.true(late.timedOut);
  t.is(
    late.within(() => late.attempt(100, (share) => [share.spend()]) ?? "only the share ran out"),
    undefined,
  );
  t.throws(() => Budget.lasting().attempt(1, () => BigInt("x")), { instanceOf: SyntaxError });
});
