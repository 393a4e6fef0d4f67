/** A slice of a space as a grid. Each cell shows the exact value at its centre, and says nothing of points between. */
import { type ComponentChild, h } from "preact";
import { type Coordinates, leafAt, rankAt } from "../../report/html/evaluate.js";
import type { Axis, Leaf, Space } from "../../report/html/model.js";
import { distinctBy, present, range } from "../../src/collections.js";
import { FORMATS, round } from "../../src/math/floating.js";
import { Rational } from "../../src/math/rational.js";
import { fillOf, SIGNS, Swatch, shade } from "./palette.js";

/** Cells on each side of the middle one. */
export const RADIUS = 12;
const [CELL, LEFT, BOTTOM, TICK_EVERY] = [14, 62, 40, 4];
const SIDE = 2 * RADIUS + 1;
const LONGEST_TICK = 7;

/** Places the name of the upright axis. A single letter on its side is hard to read. */
const sideways = (name: string, height: number): string =>
  `translate(${8 - LEFT},${height / 2})${name.length > 1 ? " rotate(-90)" : ""}`;

export interface Slice {
  /** The axes that run across and up. A space with one axis has no second. */
  readonly shown: readonly number[];
  /** The values that each axis takes. */
  readonly ticks: readonly (readonly Rational[])[];
  readonly point: Coordinates;
}

/** The nearest value that the variable can hold. */
export const admissible = ({ integer, format }: Axis, value: Rational): Rational =>
  format ? round(FORMATS[format], value) : integer ? Rational.of(value.floor()) : value;

const rankOf = ({ rank }: Leaf, point: Coordinates): Rational[] => (rank ? rankAt(rank, point) : []);

/** As ordinals compare. Below 0, a component counts as 0. */
function compareRanks(a: readonly Rational[], b: readonly Rational[]): number {
  const length = Math.max(a.length, b.length);
  const at = (rank: readonly Rational[], index: number): Rational =>
    (rank[index - length + rank.length] ?? Rational.ZERO).max(Rational.ZERO);
  return range(length).reduce((order, index) => order || at(a, index).compare(at(b, index)), 0);
}

const rankText = (rank: readonly Rational[]): string => (rank.length > 1 ? `(${rank.join(", ")})` : `${rank[0]}`);

export function describePoint(space: Space, point: Coordinates): string {
  const leaf = leafAt(space, point);
  const rank = rankOf(leaf, point);
  const values = space.axes.map(({ name }, axis) => `${name} = ${point[axis]}`).join(", ");
  const measured = rank.length > 0 ? `; ${space.measure} is ${rankText(rank)}` : "";
  return `${values}:  ${SIGNS[leaf.outcome]} ${space.legend[leaf.outcome]}${measured}`;
}

function tickText(value: Rational): string {
  const text = `${value}`;
  return text.length > LONGEST_TICK ? `…${text.slice(1 - LONGEST_TICK)}` : text;
}

export function Plot(props: { space: Space; slice: Slice; onPick(point: Coordinates): void }): ComponentChild {
  const { space, slice, onPick } = props;
  const [across = 0, up] = slice.shown;
  const [columns, rows] = [present(slice.ticks[across]), up === undefined ? [] : present(slice.ticks[up]).toReversed()];
  const rowHeight = up === undefined ? 3 * CELL : CELL;
  const [width, height] = [SIDE * CELL, Math.max(rows.length, 1) * rowHeight];
  const cells = (up === undefined ? [undefined] : rows).flatMap((y, row) =>
    columns.map((x, column) => {
      const point = slice.point.map((value, axis) => (axis === across ? x : axis === up && y ? y : value));
      const leaf = leafAt(space, point);
      const place = { x: column * CELL, y: row * rowHeight, width: CELL, height: rowHeight };
      return { point, place, outcome: leaf.outcome, rank: rankOf(leaf, point) };
    }),
  );
  // Shades follow the order of the ranks in view, since ordinals and tuples lie on no scale.
  const ranks = distinctBy(cells, ({ rank }) => rank.join())
    .flatMap(({ rank }) => (rank.length > 0 ? [rank] : []))
    .sort(compareRanks);
  const levels = ranks.map((rank) => ranks.findIndex((other) => compareRanks(rank, other) === 0));
  const depths = new Map(ranks.map((rank, i) => [rank.join(), (1 + present(levels[i])) / (1 + ranks.length)]));
  const picked = cells.find(({ point }) => point.every((value, axis) => slice.point[axis]?.equals(value)));
  const isLabelled = (index: number): boolean => index % TICK_EVERY === 0;
  const nameOf = (axis: number): string => present(space.axes[axis]).name;
  const [lowest, highest] = [ranks[0], ranks.at(-1)];
  const picture = h(
    "svg",
    { class: "plot", viewBox: `${-LEFT} -6 ${LEFT + width + 20} ${height + BOTTOM + 6}`, role: "img" },
    h("title", null, `${space.title} over ${slice.shown.map(nameOf).join(" and ")}`),
    cells.map(({ point, place, outcome, rank }) => {
      const depth = depths.get(rank.join());
      const style = `fill: ${depth === undefined ? fillOf(outcome) : shade(depth)}`;
      const title = h("title", null, describePoint(space, point));
      return h("rect", { ...place, class: `cell ${outcome}`, style, onClick: () => onPick(point) }, title);
    }),
    h("rect", { class: "frame", width, height }),
    picked && ["halo", "picked"].map((style) => h("rect", { ...picked.place, class: style })),
    columns.map((x, i) => isLabelled(i) && h("text", { x: (i + 0.5) * CELL, y: height + 12 }, tickText(x))),
    rows.map((y, i) => isLabelled(i) && h("text", { class: "left", x: -6, y: (i + 0.5) * CELL }, tickText(y))),
    h("text", { class: "name", x: width / 2, y: height + 30 }, nameOf(across)),
    up !== undefined && h("text", { class: "name", transform: sideways(nameOf(up), height) }, nameOf(up)),
  );
  const legend = h(
    "ul",
    { class: "legend" },
    [...new Set(cells.map(({ outcome }) => outcome))]
      .sort()
      .map((outcome) => h("li", null, h(Swatch, { outcome }), space.legend[outcome])),
    lowest &&
      highest &&
      h(
        "li",
        null,
        h("span", { class: "ramp", style: `background: linear-gradient(to right, ${shade(0)}, ${shade(1)})` }),
        `${space.measure}: ${rankText(lowest)} to ${rankText(highest)}`,
      ),
  );
  return [picture, legend];
}
