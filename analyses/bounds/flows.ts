/**
 * Which values flow into which: the result variable graph of Brockschmidt et al. (2016), with the two signs of a
 * variable kept apart. Values that flow into each other in a cycle are bounded together, by the greatest of them.
 */
import { groupBy, present } from "../../src/collections.js";
import { stronglyConnected } from "../../src/engine/order.js";
import { halvesOf } from "../../src/math/cube.js";
import { Linear, type Term } from "../../src/math/linear.js";
import type { Variable } from "../../src/math/variable.js";
import { indexBy, isLocal, type Node, type Transition } from "../../src/program/transition.js";
import type { Measure } from "../../src/proof/bounds/certificate.js";
import { bothSigns } from "../../src/proof/bounds/sizes.js";

/** A variable or its negation, at a node. */
export interface Value {
  readonly node: Node;
  readonly form: Linear;
}

const signed = ({ variable, coefficient }: Term): Linear => Linear.variable(variable).times(coefficient.sign);

/** The signed variables that push a form up: its own, and those that the guard puts above its locals. */
function sourcesOf(form: Linear, { guard }: Transition): Linear[] {
  const found = new Map(form.terms.map(signed).map((source) => [source.key, source]));
  for (const source of found.values()) {
    const { variable, coefficient } = present(source.terms[0]);
    if (!isLocal(variable)) continue;
    for (const { form: limit, isConvex } of halvesOf(guard))
      if (isConvex && limit.coefficient(variable).sign === -coefficient.sign)
        for (const term of limit.terms) if (term.variable !== variable) found.set(signed(term).key, signed(term));
  }
  return [...found.values()];
}

/** The values at some nodes, grouped into the cycles that the transitions among them make. Sources come first. */
export function valueCycles(nodes: readonly Node[], transitions: readonly Transition[]): Value[][] {
  const values = new Map(
    nodes.map((node) => [node, new Map(node.variables.flatMap(bothSigns).map((form) => [form.key, { node, form }]))]),
  );
  const incoming = indexBy(transitions, "to");
  const feeding = ({ node, form }: Value): Value[] =>
    incoming(node).flatMap((transition) =>
      sourcesOf(form.substitute(transition.update), transition).flatMap(
        ({ key }) => values.get(transition.from)?.get(key) ?? [],
      ),
    );
  const all: Value[] = [...values.values()].flatMap((table) => [...table.values()]);
  return stronglyConnected(all, feeding).reverse();
}

const MAX_ORBIT = 12;

/**
 * Closes a cycle of values under the updates, if that takes only a few more forms at each node. A rotation mixes its
 * variables so that each seems to grow, and yet it only permutes the forms of their orbit.
 */
export function orbitOf(values: readonly Value[], transitions: readonly Transition[]): Value[] | undefined {
  const mixed = new Set(values.flatMap(({ form }) => form.variables));
  const incoming = indexBy(transitions, "to");
  const keyOf = ({ node, form }: Value): string => `${node.name} ${form.key}`;
  const orbit = new Map(values.map((value) => [keyOf(value), value]));
  const limit = values.length + MAX_ORBIT * new Set(values.map(({ node }) => node)).size;
  for (const { node, form } of orbit.values()) {
    if (orbit.size > limit) return undefined;
    for (const { from, update } of incoming(node)) {
      const isKept = (variable: Variable): boolean => mixed.has(variable) && from.variables.includes(variable);
      const earlier = { node: from, form: form.substitute(update).restrictedTo(isKept).withConstant(0) };
      if (!earlier.form.isConstant) orbit.set(keyOf(earlier), earlier);
    }
  }
  return orbit.size > values.length ? [...orbit.values()] : undefined;
}

export function sizeOf(values: readonly Value[]): Measure {
  const groups = [...groupBy(values, ({ node }) => node.name)];
  return { rule: "size", forms: new Map(groups.map(([name, alike]) => [name, alike.map(({ form }) => form)])) };
}
