/** Okabe and Ito's colours. Each outcome also has a texture and a sign, so none is told by colour alone. */
import { type ComponentChild, h } from "preact";
import type { Outcome } from "../../report/html/model.js";

export const SIGNS: Readonly<Record<Outcome, string>> = { holds: "✓", fails: "✗", unknown: "?", outside: "–" };

/** From a pale sky blue at 0 to a deep blue at 1. */
export const shade = (depth: number): string => `color-mix(in oklab, #005a8e ${Math.round(100 * depth)}%, #b5def6)`;

export const fillOf = (outcome: Outcome): string =>
  outcome === "holds" ? shade(0) : outcome === "outside" ? "#fff" : `url(#${outcome}-texture)`;

/** Once in a page. */
export function Textures(): ComponentChild {
  const texture = (outcome: Outcome, ground: string, mark: ComponentChild): ComponentChild =>
    h(
      "pattern",
      { id: `${outcome}-texture`, width: 6, height: 6, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" },
      h("rect", { width: 6, height: 6, fill: ground }),
      mark,
    );
  return h(
    "svg",
    { class: "textures", "aria-hidden": true },
    texture("fails", "#f6cf8e", h("rect", { width: 2, height: 6, fill: "#d55e00" })),
    texture("unknown", "#ececec", h("circle", { cx: 3, cy: 3, r: 1, fill: "#666" })),
  );
}

export const Swatch = ({ outcome }: { outcome: Outcome }): ComponentChild =>
  h("svg", { class: "swatch", "aria-hidden": true }, h("rect", { width: 16, height: 16, fill: fillOf(outcome) }));
