/** A cactus plot: a curve passes through (n, t) if the method solves n files within t each. Lower and longer is better. */
import { range } from "../src/collections.js";

export interface Curve {
  readonly name: string;
  /** In U, for the solved files. */
  readonly times: readonly number[];
}

const [WIDTH, HEIGHT] = [840, 460];
const [LEFT, RIGHT, TOP, BOTTOM] = [70, 600, 20, 410];
const LEGEND_SPACING = 22;
const MAX_TICKS = 12;
/** Okabe and Ito's colours, which stay apart for colour-blind readers. Further curves are dashed. */
const COLOURS = ["#000000", "#e69f00", "#56b4e9", "#009e73", "#0072b2", "#d55e00", "#cc79a7"];

const label = (x: number, y: number, anchor: string, text: string | number): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}">${text}</text>`;

const path = (points: readonly (readonly number[])[], style: string = 'stroke="#ddd"'): string =>
  `<polyline points="${points.map((point) => point.map((at) => at.toFixed(1))).join(" ")}" fill="none" ${style}/>`;

export function cactusPlot(curves: readonly Curve[], files: number): string {
  const exponents = curves.flatMap(({ times }) => times.map(Math.log10));
  const lowest = Math.floor(exponents.reduce((a, b) => Math.min(a, b), -1));
  const highest = Math.ceil(exponents.reduce((a, b) => Math.max(a, b), 1));
  const x = (count: number): number => LEFT + ((RIGHT - LEFT) * count) / files;
  const y = (time: number): number => BOTTOM - ((BOTTOM - TOP) * (Math.log10(time) - lowest)) / (highest - lowest);
  const steps = range(9).flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));
  const step = steps.find((size) => size * MAX_TICKS >= files) ?? files;

  const columns = range(Math.floor(files / step) + 1).flatMap((index) => {
    const at = x(index * step);
    return [path([TOP, BOTTOM].map((end) => [at, end])), label(at, BOTTOM + 18, "middle", index * step)];
  });
  const decades = range(highest - lowest + 1).flatMap((index) => {
    const time = Number(`1e${lowest + index}`);
    return [path([LEFT, RIGHT].map((end) => [end, y(time)])), label(LEFT - 8, y(time) + 4, "end", time)];
  });
  const lines = curves
    .toSorted((a, b) => b.times.length - a.times.length)
    .flatMap(({ name, times }, index) => {
      const dashes = index < COLOURS.length ? "none" : "6 3";
      const style = `stroke="${COLOURS[index % COLOURS.length]}" stroke-width="2" stroke-dasharray="${dashes}"`;
      const stairs = times.toSorted((a, b) => a - b).flatMap((time, n) => [n, n + 1].map((end) => [x(end), y(time)]));
      const row = TOP + 10 + index * LEGEND_SPACING;
      const sample = [20, 50].map((offset) => [RIGHT + offset, row]);
      return [
        path(stairs, style),
        path(sample, style),
        label(RIGHT + 58, row + 4, "start", `${name} (${times.length})`),
      ];
    });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    "<title>Files solved within a given time each</title>",
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    ...columns,
    ...decades,
    ...lines,
    label((LEFT + RIGHT) / 2, HEIGHT - 10, "middle", `files solved, of ${files}`),
    `<g transform="rotate(-90)">${label(-(TOP + BOTTOM) / 2, 18, "middle", "time per file in U, with parsing")}</g>`,
    "</svg>\n",
  ].join("\n");
}
