/** The decision tree and the control-flow graph. */
import { type ComponentChild, h } from "preact";
import { useMemo } from "preact/hooks";
import { type Coordinates, pathTo } from "../../report/html/evaluate.js";
import type { FlowGraph, Space, Tree } from "../../report/html/model.js";
import { Diagram, type Drawing } from "./diagram.js";
import { SIGNS } from "./palette.js";

const subtreesOf = (tree: Tree): Tree[] =>
  "test" in tree ? [tree, ...subtreesOf(tree.no), ...subtreesOf(tree.yes)] : [tree];

function treeDrawing(subtrees: readonly Tree[], legend: Space["legend"]): Drawing {
  return {
    nodes: subtrees.map((node) => {
      if ("test" in node) return { lines: [node.text], style: "test" };
      const [name] = (legend[node.outcome] ?? "").split(",");
      return {
        lines: [
          `${SIGNS[node.outcome]} ${name}`,
          ...(node.rank ? [`${node.rank.monomials ? "by" : "rank"} ${node.rank.text}`] : []),
        ],
        style: node.outcome,
      };
    }),
    edges: subtrees.flatMap((node, from) =>
      "test" in node
        ? (["no", "yes"] as const).map((side) => ({ from, to: subtrees.indexOf(node[side]), lines: [side], style: "" }))
        : [],
    ),
  };
}

/** The path of the point is marked. */
export function DecisionTree({ space, point }: { space: Space; point: Coordinates }): ComponentChild {
  const { tree, legend } = space;
  const subtrees = useMemo(() => (tree ? subtreesOf(tree) : []), [tree]);
  const drawing = useMemo(() => treeDrawing(subtrees, legend), [subtrees, legend]);
  if (!tree) return h("p", { class: "aside" }, `The tree of these ${space.cases.length} cases is too large to draw.`);
  const path = new Set(pathTo(tree, point).map((node) => subtrees.indexOf(node)));
  return h(Diagram, { label: "Decision tree", drawing, isMarked: (node) => path.has(node) });
}

const flowDrawing = ({ nodes, edges }: FlowGraph): Drawing => ({
  nodes: nodes.map(({ label, isLoopHead }) => ({ lines: [label], style: isLoopHead ? "head" : "" })),
  edges: edges.map(({ from, to, commands, exact }) => ({ from, to, lines: commands, style: exact ? "" : "inexact" })),
});

export function ControlFlow({ graph, line }: { graph: FlowGraph; line?: number }): ComponentChild {
  const drawing = useMemo(() => flowDrawing(graph), [graph]);
  const isInexact = graph.edges.some(({ exact }) => !exact);
  return [
    h(Diagram, { label: "Control-flow graph", drawing, isMarked: (node) => graph.nodes[node]?.line === line }),
    h(
      "p",
      { class: "aside" },
      "Loop heads are bold. Tests are in brackets.",
      isInexact && " A dashed edge allows more than the source does.",
    ),
  ];
}
