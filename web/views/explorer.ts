/** The plot and the decision tree of a space, which share one point that the reader moves. */
import { type ComponentChild, h } from "preact";
import { useState } from "preact/hooks";
import { type Coordinates, numberOf } from "../../report/html/evaluate.js";
import type { Axis, Space } from "../../report/html/model.js";
import { present, range } from "../../src/collections.js";
import { Rational } from "../../src/math/rational.js";
import { Choice, Panel, typedIn } from "./controls.js";
import { DecisionTree } from "./graphs.js";
import { admissible, describePoint, Plot, RADIUS } from "./plot.js";

const STEPS = ["1/8", "1/2", "1", "2", "5", "10", "100", "1000"];

/** Around 0 if the centre is then in view, and else around the centre. */
function ticksOf(axis: Axis, centre: Rational, spacing: Rational): Rational[] {
  const step = axis.integer ? spacing.max(Rational.ONE) : spacing;
  const offset = centre.over(step);
  const middle = offset.isInteger && offset.abs().compare(Rational.of(RADIUS)) < 0 ? Rational.ZERO : centre;
  return range(2 * RADIUS + 1).map((index) => admissible(axis, middle.plus(step.times(Rational.of(index - RADIUS)))));
}

/** The axes on which the most depends, in their own order. */
function busiestAxes({ axes, cases }: Space): number[] {
  const forms = cases.flatMap(({ when, rank }) => [...when.map(({ form }) => form), ...(rank?.components ?? [])]);
  const uses = axes.map((_, axis) => forms.filter(({ terms }) => terms.some(([used]) => used === axis)).length);
  return range(axes.length)
    .sort((a, b) => present(uses[b]) - present(uses[a]))
    .slice(0, 2)
    .sort((a, b) => a - b);
}

function SpaceView({ space, chooser }: { space: Space; chooser: ComponentChild }): ComponentChild {
  const { axes } = space;
  const [point, setPoint] = useState<Coordinates>(() => axes.map((axis) => admissible(axis, numberOf(axis.start))));
  const [centre, setCentre] = useState(point);
  const [shown, setShown] = useState(() => busiestAxes(space));
  const [step, setStep] = useState("1");
  const ticks = axes.map((axis, index) => ticksOf(axis, present(centre[index]), numberOf(step)));
  const names = axes.map(({ name }) => name);
  const steps = STEPS.filter((one) => numberOf(one).isInteger || axes.some(({ integer }) => !integer));

  const axisChoice = (axis: number, place: number): ComponentChild =>
    h(Choice, {
      label: place === 0 ? "Across" : "Up",
      options: names,
      chosen: axis,
      onChoose: (next) => setShown(shown.map((old, at) => (at === place ? next : old === next ? axis : old))),
    });
  const stepChoice = h(Choice, {
    label: "Step",
    options: steps,
    chosen: steps.indexOf(step),
    onChoose(next) {
      setStep(present(steps[next]));
      setCentre(point);
    },
  });
  const slider = (axis: Axis, index: number): ComponentChild => {
    const [values, value] = [present(ticks[index]), present(point[index])];
    const onInput = (event: Event): void => setPoint(point.with(index, present(values[Number(typedIn(event))])));
    const onChange = (event: Event): void => {
      const typed = admissible(axis, Rational.parse(typedIn(event).trim()) ?? value);
      setPoint(point.with(index, typed));
      if (!values.some((tick) => tick.equals(typed))) setCentre(centre.with(index, typed));
    };
    const at = values.findIndex((tick) => tick.equals(value));
    const described = { "aria-label": axis.name, "aria-valuetext": `${value}` };
    return [
      h("code", null, axis.name),
      h("input", { type: "range", min: 0, max: 2 * RADIUS, value: at, onInput, ...described }),
      h("input", { type: "text", value: `${value}`, onChange, "aria-label": `Value of ${axis.name}` }),
    ];
  };

  const plot = [
    h(Plot, { space, slice: { shown, ticks, point }, onPick: setPoint }),
    h("div", { class: "sliders" }, axes.map(slider)),
    h("output", null, describePoint(space, point)),
  ];
  return [
    h(
      Panel,
      { title: "Plot" },
      h("div", { class: "controls" }, chooser, axes.length > 1 && shown.map(axisChoice), axes.length > 0 && stepChoice),
      axes.length > 0 ? plot : h("p", { class: "aside" }, "Nothing here depends on a variable."),
    ),
    h(Panel, { title: "Decision tree" }, h(DecisionTree, { space, point })),
  ];
}

export function Explorer({ spaces }: { spaces: readonly Space[] }): ComponentChild {
  const firstWithAxes = spaces.findIndex(({ axes }) => axes.length > 0);
  const [chosen, onChoose] = useState(Math.max(firstWithAxes, 0));
  const space = spaces[chosen];
  const chooser = h(Choice, { label: "Show", options: spaces.map(({ title }) => title), chosen, onChoose });
  return space && h(SpaceView, { key: chosen, space, chooser });
}
