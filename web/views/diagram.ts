/** A directed graph as SVG, laid out in layers by dagre. */
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from "@dagrejs/dagre";
import { type ComponentChild, h } from "preact";
import { useMemo } from "preact/hooks";

export interface Drawing {
  readonly nodes: readonly { readonly lines: readonly string[]; readonly style: string }[];
  readonly edges: readonly {
    readonly from: number;
    readonly to: number;
    readonly lines: readonly string[];
    readonly style: string;
  }[];
}

interface Props {
  readonly label: string;
  readonly drawing: Drawing;
  /** An edge is marked if both its ends are. */
  isMarked(node: number): boolean;
}

/** Of the labels' monospaced font, in pixels. */
const [CHARACTER_WIDTH, LINE_HEIGHT] = [7.3, 15];
const [LONGEST_LINE, MOST_LINES] = [40, 5];
/** A wider drawing shrinks this far to fit, and then scrolls. */
const SMALLEST_SCALE = 0.65;

const abridged = (lines: readonly string[]): string[] =>
  (lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES - 1), "…"] : lines).map((line) =>
    line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE - 1)}…` : line,
  );

const sizeOf = (lines: readonly string[], padding: number): { width: number; height: number } => ({
  width: CHARACTER_WIDTH * Math.max(0, ...abridged(lines).map(({ length }) => length)) + 2 * padding,
  height: LINE_HEIGHT * abridged(lines).length + padding,
});

function laidOut({ nodes, edges }: Drawing): Graph<GraphLabel, NodeLabel, EdgeLabel> {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  graph.setGraph({ nodesep: 22, ranksep: 26, edgesep: 14, marginx: 8, marginy: 8 });
  for (const [index, { lines }] of nodes.entries()) graph.setNode(`${index}`, sizeOf(lines, 10));
  for (const [index, { from, to, lines }] of edges.entries())
    graph.setEdge(`${from}`, `${to}`, { ...sizeOf(lines, 2), labelpos: "c" }, `${index}`);
  layout(graph);
  return graph;
}

/** Rounds each corner between the midpoints of its two sides. */
const curveThrough = (points: readonly Point[]): string =>
  points
    .map(({ x, y }, index) => {
      const next = points[index + 1];
      if (index === 0 || !next) return `${index === 0 ? "M" : "L"}${x},${y}`;
      return `Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}`;
    })
    .join("");

function box(lines: readonly string[], { x = 0, y = 0, width = 0, height = 0 }: EdgeLabel | NodeLabel): ComponentChild {
  const shown = abridged(lines);
  return [
    h("title", null, lines.join("\n")),
    h("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 5 }),
    shown.map((line, index) => h("text", { x, y: y + LINE_HEIGHT * (index - (shown.length - 1) / 2) }, line)),
  ];
}

export function Diagram({ label, drawing, isMarked }: Props): ComponentChild {
  const graph = useMemo(() => laidOut(drawing), [drawing]);
  const { width = 0, height = 0 } = graph.graph();
  const classes = (style: string, ...nodes: number[]): string => (nodes.every(isMarked) ? `${style} marked` : style);
  const arrow = { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, orient: "auto", markerUnits: "userSpaceOnUse" };
  const style = `max-width: ${width}px; min-width: ${SMALLEST_SCALE * width}px`;
  return h(
    "div",
    { class: "diagram", tabIndex: 0 },
    h(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, style, role: "img", "aria-label": label },
      h("marker", { ...arrow, markerWidth: 8, markerHeight: 8 }, h("path", { d: "M0,0L8,4L0,8z", fill: "#555" })),
      drawing.edges.map(({ from, to, lines, style }, index) => {
        const edge = graph.edge(`${from}`, `${to}`, `${index}`);
        const path = h("path", { d: curveThrough(edge.points ?? []), "marker-end": "url(#arrow)" });
        return h("g", { class: classes(`edge ${style}`, from, to) }, path, lines.length > 0 && box(lines, edge));
      }),
      drawing.nodes.map(({ lines, style }, index) =>
        h("g", { class: classes(`node ${style}`, index) }, box(lines, graph.node(`${index}`))),
      ),
    ),
  );
}
