/** The source with what is known of its lines, and the witness that walks through them. */
import { type ComponentChild, h } from "preact";
import { useState } from "preact/hooks";
import type { Note, WitnessView } from "../../report/html/model.js";
import { groupBy, range } from "../../src/collections.js";
import { SIGNS } from "./palette.js";

/** Of a longer source, at first only the lines near a note are shown. */
const MOST_LINES = 300;
const CONTEXT = 3;

const noteRow = ({ file, line, outcome, label, code, when }: Note): ComponentChild =>
  h(
    "div",
    { class: `note ${outcome}` },
    `${SIGNS[outcome]} ${file ? `${file}:${line}: ` : ""}${label} `,
    h("code", null, code),
    when && [" when ", h("code", null, when)],
  );

interface SourceProps {
  readonly lines: readonly string[];
  readonly notes: readonly Note[];
  readonly marked?: number;
}

export function Source({ lines, notes, marked }: SourceProps): ComponentChild {
  const [isWhole, setWhole] = useState(lines.length <= MOST_LINES);
  const notesAt = groupBy(notes, ({ file, line }) => (file || line > lines.length ? undefined : line));
  const near = new Set(
    [1, marked, ...notesAt.keys()].flatMap((line) =>
      line ? range(2 * CONTEXT + 1).map((i) => line + i - CONTEXT) : [],
    ),
  );
  const rows = lines.map((text, index) => {
    const line = index + 1;
    if (!isWhole && !near.has(line)) return near.has(line - 1) && h("div", { class: "line" }, h("span", null, "⋮"));
    const row = h(
      "div",
      { class: line === marked ? "line marked" : "line" },
      h("span", null, line),
      h("code", null, text),
    );
    return [row, notesAt.get(line)?.map(noteRow)];
  });
  return [
    h("div", { class: "source", tabIndex: 0 }, rows, notesAt.get(undefined)?.map(noteRow)),
    !isWhole && h("button", { type: "button", onClick: () => setWhole(true) }, `Show all ${lines.length} lines`),
  ];
}

interface WitnessProps {
  readonly witness: WitnessView;
  readonly lines: readonly string[];
  readonly current?: number;
  onStep(index: number): void;
}

export function Witness({ witness: { inputs, steps, remarks }, lines, current, onStep }: WitnessProps): ComponentChild {
  const rows = steps.map(({ line, file, lap, values }, index) => [
    lap !== (steps[index - 1]?.lap ?? 0) && h("div", { class: "lap" }, `↻ turn ${lap} of the cycle`),
    h(
      "button",
      { type: "button", class: index === current ? "step marked" : "step", onClick: () => onStep(index) },
      h("span", null, line),
      h("code", null, file ? `in ${file}` : lines[line - 1]?.trim()),
      h("code", { class: "values" }, values),
    ),
  ]);
  const mover = (label: string, to: number): ComponentChild =>
    h("button", { type: "button", disabled: steps[to] === undefined, onClick: () => onStep(to) }, label);
  const at = current ?? -1;
  return [
    inputs && h("p", null, "Inputs: ", h("code", null, inputs)),
    steps.length > 0 && [
      h("div", { class: "steps" }, rows),
      h("div", { class: "controls" }, mover("Back", at - 1), mover("Next step", at + 1)),
    ],
    h("pre", { class: "remarks" }, remarks.join("\n")),
  ];
}
