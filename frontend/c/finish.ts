/** From the graph as laid down to locations and edges: prunes it, contracts its junctions, and names what is left. */
import { groupBy, present, remember } from "../../src/collections.js";
import { stronglyConnected } from "../../src/engine/order.js";
import type { Command, Edge, Location, Program } from "../../src/program/program.js";
import type { Activation, Graph, Link, Place } from "./graph.js";

export type Skeleton = Pick<Program, "locations" | "edges" | "entry" | "exit" | "assertions">;

/** Up to this many commands before a branch are copied into each arm, which saves a location. */
const MAX_COPIED = 6;

const successors = (place: Place): Place[] => place.out.map(({ to }) => to);

function reachableFrom(start: Place): Set<Place> {
  const seen = new Set([start]);
  for (const place of seen) for (const next of successors(place)) seen.add(next);
  return seen;
}

/** A declaration that runs at most once need not forget anything: the variable still has its initial value. */
function settleDeclarations(graph: Graph): void {
  for (const component of stronglyConnected([...reachableFrom(graph.start)], successors)) {
    const cycle = new Set(component);
    for (const place of component) {
      if (place.role === "declaration") place.role = cycle.size > 1 ? "step" : "junction";
      for (const link of place.out)
        if (!cycle.has(link.to)) link.commands = link.commands.filter((command) => !graph.tentative.has(command));
    }
  }
}

/** The first place from here on at which something happens. Shortens the way for the next caller. */
function skipIdle(start: Place): Place {
  const passed: Link[] = [];
  let place = start;
  while (
    place.role === "junction" &&
    place.out.length === 1 &&
    place.out[0]?.exact &&
    place.out[0].commands.length === 0
  ) {
    passed.push(place.out[0]);
    place = place.out[0].to;
  }
  for (const link of passed) link.to = place;
  return place;
}

/** Absorbs each junction that has one way in into the link that leads to it. */
function contract(entry: Place): Map<Place, Link[]> {
  const links = [...reachableFrom(entry)].flatMap(({ out }) => out);
  const incoming = groupBy(links, ({ to }) => to);
  const absorbable = (place: Place): boolean => place.role === "junction" && incoming.get(place)?.length === 1;
  const kept = new Map<Place, Link[]>([[entry, []]]);
  for (const [place, out] of kept) {
    const pending = place.out.toReversed();
    for (let link = pending.pop(); link; link = pending.pop()) {
      const commands: Command[] = [...link.commands];
      let { to, exact } = link;
      for (let next = to.out[0]; next && absorbable(to) && to.out.length === 1; next = to.out[0]) {
        for (const command of next.commands) commands.push(command);
        to = next.to;
        exact &&= next.exact;
      }
      if (to.out.length === 0 && to.role === "junction") continue; // A failed assumption.
      if (absorbable(to) && commands.length <= MAX_COPIED) {
        for (const arm of to.out.toReversed())
          pending.push({ ...link, to: arm.to, commands: [...commands, ...arm.commands], exact: exact && arm.exact });
        continue;
      }
      out.push({ ...link, to, commands, exact });
      remember(kept, to, () => []);
    }
  }
  return kept;
}

/** Steps are numbered in source order within each copy of a function, and the other locations after them. */
function nameAll(places: readonly Place[], exit: Place): Map<Place, string> {
  const names = new Map([[exit, "exit"]]);
  const prefixes = new Map<Activation, string>();
  const counts = new Map<string, number>();
  const count = (key: string): number => present(counts.set(key, (counts.get(key) ?? 0) + 1).get(key));
  const prefixOf = ({ name, site }: Activation): string => {
    const path = site ? `${present(names.get(site))}/${name}` : name;
    const copy = count(path);
    return copy === 1 ? path : `${path}-${copy}`;
  };
  for (const place of places.toSorted((a, b) => Number(b.role === "step") - Number(a.role === "step"))) {
    const prefix = `${remember(prefixes, place.activation, () => prefixOf(place.activation))}.`;
    remember(names, place, () => `${prefix}${count(prefix)}`);
  }
  return names;
}

export function finish(graph: Graph): Skeleton {
  settleDeclarations(graph);
  for (const { out } of reachableFrom(graph.start)) for (const link of out) link.to = skipIdle(link.to);
  const entry = skipIdle(graph.start);
  const kept = contract(entry);
  const stays = (place: Place): boolean => kept.has(place) || place.role === "boundary";
  const places = [...graph.places.filter((place) => stays(place) && place !== graph.exit), graph.exit];
  const { ids } = graph;
  for (const [id, place] of places.entries()) ids.set(place, id);
  const idOf = (place: Place): number => present(ids.get(place));
  const names = nameAll(places, graph.exit);
  const locationAt = (place: Place): Location => ({
    name: present(names.get(place)),
    position: place.position,
    observable: place.role === "step",
    labels: place.labels,
  });
  const edgesFrom = (place: Place): Edge[] =>
    (kept.get(place) ?? []).map((link) => ({ ...link, from: idOf(place), to: idOf(link.to) }));
  return {
    locations: places.map(locationAt),
    edges: places.flatMap(edgesFrom),
    entry: idOf(entry),
    exit: idOf(graph.exit),
    assertions: [...graph.failures]
      .filter(([, place]) => kept.has(place))
      .map(([{ text }, place]) => ({ position: place.position, text, failure: idOf(place) })),
  };
}
