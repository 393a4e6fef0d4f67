/** All views of one answer. Text enters the page only as text nodes, never as markup. */
import { type ComponentChild, h } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { ReportView } from "../../report/html/model.js";
import { Panel } from "./controls.js";
import { Explorer } from "./explorer.js";
import { ControlFlow } from "./graphs.js";
import { SIGNS, Swatch, Textures } from "./palette.js";
import { Source, Witness } from "./source.js";

const VERDICTS = { holds: "holds", fails: "fails for some input", unknown: "unknown" } as const;

function Summary({ view }: { view: ReportView }): ComponentChild {
  const { file, settings, verdict, headline, conditions, remarks } = view;
  // As on a terminal, two spaces set code apart from words.
  const phrases = headline.split("  ").map((phrase, index) => [index % 2 ? h("code", null, phrase) : phrase, " "]);
  const rows = conditions.map(({ outcome, label, condition }) => [
    h("dt", null, h(Swatch, { outcome }), `${label} when`),
    h("dd", null, h("code", null, condition)),
  ]);
  return h(
    "header",
    { class: `panel summary ${verdict}` },
    h(
      "p",
      { class: "settings" },
      h("span", { class: "verdict" }, `${SIGNS[verdict]} ${VERDICTS[verdict]}`),
      h("strong", null, file),
      settings.map(([name, value]) => h("span", null, `${name} `, h("code", null, value))),
    ),
    h("h1", null, phrases),
    conditions.some(({ condition }) => condition !== "true") && h("dl", null, rows),
    h("pre", { class: "remarks" }, remarks.join("\n")),
  );
}

export function Report({ view }: { view: ReportView }): ComponentChild {
  const { source, notes, spaces, graph, witness } = view;
  const [current, onStep] = useState<number | undefined>(undefined);
  const lines = useMemo(() => source.trimEnd().split(/\r\n?|\n/), [source]);
  const step = current === undefined ? undefined : witness?.steps[current];
  const line = step?.file ? undefined : step?.line;
  const flow =
    "nodes" in graph
      ? h(ControlFlow, { graph, line })
      : h(
          "p",
          { class: "aside" },
          `With ${graph.locations} locations and ${graph.edgeCount} edges, it is too large to draw.`,
        );
  return h(
    "article",
    { class: "report" },
    h(Textures, null),
    h(Summary, { view }),
    h(Explorer, { spaces }),
    h(Panel, { title: "Source" }, h(Source, { lines, notes, marked: line })),
    witness && h(Panel, { title: "Witness" }, h(Witness, { witness, lines, current, onStep })),
    h(Panel, { title: "Control-flow graph" }, flow),
  );
}
