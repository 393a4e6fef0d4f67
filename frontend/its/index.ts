/** Integer transition systems in the formats of the termination competition. docs/transition-systems.md describes them. */
import { groupBy, present, range } from "../../src/collections.js";
import { variableAt } from "../../src/math/variable.js";
import { type Condition, variablesRead } from "../../src/program/expression.js";
import type { Edge, Location, Program } from "../../src/program/program.js";
import { parseProperty } from "../ctl/parse.js";
import { InputError, withOrigin } from "../diagnostic.js";
import { readAri } from "./ari.js";
import { exitEdge } from "./exits.js";
import { InfixReader, isName, type Word, wordsIn } from "./infix.js";
import { readKoat } from "./koat.js";
import { Lowering } from "./lower.js";
import { isFree, placeVariable, RuleScope, type RuleSystem } from "./rule.js";
import { readSmt2 } from "./smt2.js";
import { Source } from "./source.js";

const READERS = { smt2: readSmt2, koat: readKoat, ari: readAri } as const satisfies Record<
  string,
  (source: Source, entry?: string) => RuleSystem
>;

export type ItsFormat = keyof typeof READERS;
export const ITS_FORMATS = Object.keys(READERS) as readonly ItsFormat[];

export interface ItsOptions {
  /** The location to start at, in place of the file's own. */
  readonly entry?: string;
  readonly precondition?: string;
  readonly property?: string;
  /** Leaves out the edges to the exit, which take a solver to find. They do not bear on whether runs are finite. */
  readonly implicitExits?: boolean;
}

/** Gives each place a C identifier of its own. No name that is made up or adapted takes one that the file uses. */
function identifiers(wishes: readonly (string | undefined)[], fallbacks: readonly string[]): string[] {
  const taken = new Set(["true", "false"]);
  const granted = new Set<number>();
  for (const [place, wish = ""] of wishes.entries()) {
    if (!/^[A-Za-z_]\w*$/.test(wish) || taken.has(wish)) continue;
    taken.add(wish);
    granted.add(place);
  }
  return fallbacks.map((fallback, place) => {
    const wish = wishes[place] ?? fallback;
    if (granted.has(place)) return wish;
    const stem = wish.replace(/\W/g, "_").replace(/^(?=\d|$)/, "_");
    let name = stem;
    for (let copy = 2; taken.has(name); copy++) name = `${stem}_${copy}`;
    taken.add(name);
    return name;
  });
}

function conditionIn(words: readonly Word[], names: readonly string[]): Condition {
  const scope = new RuleScope();
  for (const [place, name] of names.entries()) scope.names.set(name, placeVariable(place));
  const unknown = words.find(
    ({ text }) => isName(text) && !scope.names.has(text) && text !== "true" && text !== "false",
  );
  if (unknown) throw new InputError(`there is no variable '${unknown.text}'`, unknown.position);
  const reader = new InfixReader(words);
  const condition = reader.condition(scope);
  reader.expect("");
  if (!scope.exact) throw new InputError("an exponent must be a small number", words[0]?.position);
  return condition;
}

export function parseIts(text: string, format: ItsFormat, options: ItsOptions = {}): Program {
  const { names: wishes, start, initial, rules } = READERS[format](new Source(text), options.entry);
  if (initial.flatMap(variablesRead).some(isFree))
    throw new InputError("the initial condition may speak of the state alone");
  const positions = new Map([
    ...rules.map(({ to, position }) => [to, position] as const),
    ...rules.toReversed().map(({ from, position }) => [from, position] as const),
  ]);
  if (options.entry !== undefined && !positions.has(options.entry))
    throw new InputError(`there is no location '${options.entry}'`);
  const places = [...new Set([options.entry ?? start, ...rules.flatMap(({ from, to }) => [from, to])])];
  let exitName = "exit";
  while (positions.has(exitName) || exitName === start) exitName += "_";
  const locations = [...places, exitName].map(
    (name): Location => ({
      name,
      position: positions.get(name) ?? { line: 1, column: 1 },
      observable: true,
      labels: [name],
    }),
  );
  const ids = new Map(places.map((name, id) => [name, id]));

  const highestRead = rules
    .flatMap(({ guard, next }) => [...guard, ...next])
    .reduce((most, term) => variablesRead(term).reduce((a, v) => (isFree(v) ? a : Math.max(a, 1 + (v >> 1))), most), 0);
  const size = rules.reduce((most, { next }) => Math.max(most, next.length), Math.max(wishes.length, highestRead));
  const lowering = new Lowering(size);
  const edges = rules.map(
    (rule): Edge => ({
      from: present(ids.get(rule.from)),
      to: present(ids.get(rule.to)),
      commands: lowering.commandsOf(rule),
      position: rule.position,
      exact: rule.exact,
    }),
  );
  const leaving = groupBy(edges, ({ from }) => from);
  const exits = options.implicitExits
    ? []
    : places.flatMap((_, from) =>
        exitEdge(leaving.get(from) ?? [], { from, to: places.length, position: present(locations[from]).position }),
      );

  const names = identifiers(
    wishes,
    range(lowering.variableCount).map((index) => (index < size ? `x${index}` : `t${index - size}`)),
  );
  const stateNames = names.slice(0, size);
  const { precondition = "", property } = options;
  const assumed =
    precondition.trim() === ""
      ? []
      : [
          withOrigin({ name: "--precondition", text: precondition }, () =>
            conditionIn(wordsIn(new Source(precondition)), stateNames),
          ),
        ];
  return {
    declarations: names.map((name, index) => ({
      variable: variableAt(index, "integer"),
      name,
      temporary: index >= size,
    })),
    locations,
    edges: [...edges, ...exits],
    entry: 0,
    exit: places.length,
    // The file's initial condition speaks of its own start alone.
    initial: { kind: "and", parts: [...(places[0] === start ? initial : []), ...assumed] },
    inputs: stateNames.map((name, index) => ({ name, variable: variableAt(index, "integer") })),
    assertions: [],
    assumedFunctions: [],
    endsWhenStuck: options.implicitExits,
    property:
      property === undefined
        ? undefined
        : withOrigin({ name: "--property", text: property }, () =>
            parseProperty(property, { labels: places, condition: (words) => conditionIn(words, stateNames) }),
          ),
  };
}
