/** CodeMirror, with a fault marked in place. */
import { cpp } from "@codemirror/lang-cpp";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { type EditorState, Prec } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";
import { type ComponentChild, h } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Fault } from "./job.js";

const COLOURS = HighlightStyle.define([
  { tag: [tags.keyword, tags.typeName], color: "#005a8e", fontWeight: "bold" },
  { tag: [tags.literal, tags.processingInstruction], color: "#a84a00" },
  { tag: tags.comment, color: "#5a6472", fontStyle: "italic" },
]);

function diagnosticsOf(state: EditorState, fault: Fault | undefined): Diagnostic[] {
  if (fault?.field !== "source" || !fault.position) return [];
  const line = state.doc.line(Math.min(fault.position.line, state.doc.lines));
  const from = Math.min(line.from + fault.position.column - 1, line.to);
  const to = state.wordAt(from)?.to ?? from;
  return [{ from, to: Math.min(Math.max(to, from + 1), line.to), severity: "error", message: fault.message }];
}

interface Props {
  readonly source: string;
  readonly fault?: Fault;
  /** Only the first one given is ever called. */
  onEdit(source: string): void;
}

export function Editor({ source, fault, onEdit }: Props): ComponentChild {
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  useLayoutEffect(() => {
    const view = new EditorView({
      parent: parent.current ?? undefined,
      extensions: [
        // The page runs the analysis on this key, so it must insert no line.
        Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => true }])),
        basicSetup,
        cpp(),
        EditorView.lineWrapping,
        syntaxHighlighting(COLOURS),
        lintGutter(),
        EditorView.contentAttributes.of({ "aria-label": "Program" }),
        EditorView.updateListener.of(({ state, transactions }) => {
          if (transactions.some((one) => one.docChanged && !one.isUserEvent("load"))) onEdit(state.doc.toString());
        }),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, []);
  useLayoutEffect(() => {
    const view = editor.current;
    if (view && view.state.doc.toString() !== source)
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: source }, userEvent: "load" });
  }, [source]);
  useLayoutEffect(() => {
    const view = editor.current;
    if (!view) return;
    const diagnostics = diagnosticsOf(view.state, fault);
    const effects = diagnostics.map(({ from }) => EditorView.scrollIntoView(from));
    view.dispatch(setDiagnostics(view.state, diagnostics), { effects });
  }, [fault]);
  return h("div", { class: "editor", ref: parent });
}
