import test from "ava";
import fc from "fast-check";
import { DOMAIN_NAMES, DOMAINS, domainNamed } from "../../domains/registry.js";
import { lift } from "../../domains/values.js";
import { formulaOf, formulaText } from "../../src/math/formula.js";
import { parityValues } from "./parity.js";
import { check, holds, same, samples } from "./samples.js";

const RUNS = 80;
const SPACES = [
  samples("integer", "integer", "integer"),
  samples("real", "real", "real"),
  samples("integer", "real", "integer"),
];

test("domains are found by name", (t) => {
  for (const name of DOMAIN_NAMES) t.is(domainNamed(name).name, name);
  t.is(domainNamed("constructor"), undefined);
});

// Points are read through `describe`, and no constraint states the parity of a real variable.
const CASES = [...DOMAINS.map(({ domain }) => [domain, SPACES]), [lift(parityValues), SPACES.slice(0, 1)]];

for (const [domain, spaces] of CASES)
  for (const { name, grid, axis, cube, assignments, subset } of spaces) {
    const of = (constraints) => domain.assume(domain.top, constraints);
    const value = fc.oneof(
      cube.map(of),
      fc.tuple(cube, cube).map(([a, b]) => domain.join(of(a), of(b))),
      fc.tuple(cube, cube).map(([a, b]) => domain.widen(of(a), of(b))),
      fc.tuple(cube, assignments).map(([a, update]) => domain.assign(of(a), update)),
    );
    const pointsOf = (a) => grid.filter(holds(domain, a));
    const covers = (a, points) => points.every(holds(domain, a));
    const law = (title, ...property) =>
      test(`${domain.name} over ${name}: ${title}`, (t) => t.notThrows(() => check(RUNS, ...property)));

    law("assume keeps the solutions, and no more where it is expressive", value, cube, (a, constraints) => {
      const result = domain.assume(a, constraints);
      const expressed = constraints.filter((constraint) => domain.expresses(constraint));
      const solves = (some) => (point) => some.every((constraint) => constraint.holdsAt(point));
      return covers(result, pointsOf(a).filter(solves(constraints))) && pointsOf(result).every(solves(expressed));
    });

    law("join, widen, meet and leq agree with the points", value, value, (a, b) => {
      const [left, right] = [pointsOf(a), pointsOf(b)];
      return (
        covers(domain.join(a, b), [...left, ...right]) &&
        covers(domain.widen(a, b), [...left, ...right]) &&
        covers(domain.meet(a, b), left.filter(holds(domain, b))) &&
        (!domain.leq(a, b) || covers(b, left))
      );
    });

    law("assign covers the image", value, assignments, (a, update) => {
      const after = (point) => new Map([...point, ...[...update].map(([v, form]) => [v, form.evaluate(point)])]);
      return covers(domain.assign(a, update), pointsOf(a).map(after));
    });

    law("forget frees the variables", value, subset, (a, hidden) => {
      const result = domain.forget(a, hidden);
      const moved = pointsOf(a).map((point) => new Map([...point, ...hidden.map((v) => [v, axis(v)[0]])]));
      const mentioned = domain.describe(result).flatMap((part) => part.flatMap(({ form }) => form.variables));
      return covers(result, moved) && domain.leq(a, result) && !mentioned.some((v) => hidden.includes(v));
    });

    law("lattice laws", value, value, (a, b) => {
      const [joined, met, widened] = [domain.join(a, b), domain.meet(a, b), domain.widen(a, b)];
      return (
        [a, b].every((x) => [x, joined, widened, domain.top].every((above) => domain.leq(x, above))) &&
        [a, b].every((x) => domain.leq(met, x) && domain.leq(domain.bottom, x)) &&
        same(domain, domain.join(a, domain.bottom), a) &&
        same(domain, domain.meet(a, domain.top), a) &&
        same(domain, joined, domain.join(b, a))
      );
    });

    const loop = fc.array(fc.tuple(cube, assignments), { minLength: 1, maxLength: 3 });
    law("widening stabilises a loop", value, loop, (start, branches) => {
      let current = start;
      for (let round = 0; round < 30; round++) {
        const images = branches.map(([guard, update]) => domain.assign(domain.assume(current, guard), update));
        const computed = images.reduce((a, b) => domain.join(a, b), start);
        if (domain.leq(computed, current)) return true;
        current = domain.widen(current, domain.join(current, computed));
      }
      return false;
    });

    law("operands stay as they are", value, value, cube, assignments, subset, (a, b, guard, update, hidden) => {
      const text = () => [a, b, domain.widen(a, b)].map((x) => formulaText(formulaOf(domain.describe(x)))).join();
      const before = text();
      for (const operation of ["join", "meet", "widen", "leq"]) domain[operation](a, b);
      domain.forget(domain.assign(domain.assume(a, guard), update), hidden);
      return text() === before;
    });
  }
