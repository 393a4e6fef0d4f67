/** The playground's page: a form with an editor, and the report of the last job. */
import { type ComponentChild, h, render } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { DOMAIN_NAMES } from "../../domains/registry.js";
import { present } from "../../src/collections.js";
import { Choice, typedIn } from "../views/controls.js";
import { Report } from "../views/report.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { ANALYSES, BLANK, type Fault, type Job, type Reply } from "./job.js";
import { fragmentOf, jobIn } from "./link.js";
import { Runner } from "./runner.js";

const DOMAINS = ["", ...DOMAIN_NAMES, "product(polyhedra, congruences)", "branch-tree(polyhedra)"];
const PLACEHOLDERS = { property: "AG(x > 0 -> AF(x == 0))", precondition: "none; or, say, x >= 0" } as const;

interface Outcome {
  readonly job: Job;
  readonly reply: Reply;
}

function faultText({ message, field, position }: Fault): string {
  if (!field || (field === "source" && !position)) return message;
  const place = field === "source" ? `line ${position?.line}` : field;
  return `${place}${position ? `, column ${position.column}` : ""}: ${message}`;
}

function Playground(): ComponentChild {
  const runner = useMemo(() => new Runner(), []);
  const [job, setJob] = useState(BLANK);
  const [outcome, setOutcome] = useState<Outcome | undefined>(undefined);
  const [isRunning, setRunning] = useState(false);
  const [notice, setNotice] = useState("");

  const change = (settings: Partial<Job>): void => setJob((old) => ({ ...old, ...settings }));
  const start = (next: Job): void => {
    setJob(next);
    setRunning(true);
    setNotice("");
    history.replaceState(null, "", fragmentOf(next));
    runner.run(next, (reply) => {
      setRunning(false);
      setOutcome({ job: next, reply });
    });
  };
  const stop = (reason: string): void => {
    runner.cancel();
    setRunning(false);
    setNotice(reason);
  };
  const copyLink = async (): Promise<void> => {
    history.replaceState(null, "", fragmentOf(job));
    try {
      await navigator.clipboard.writeText(location.href);
      setNotice("The link is copied.");
    } catch {
      setNotice("The link is in the address bar.");
    }
  };
  useLayoutEffect(() => {
    const open = (): void => {
      const linked = location.hash ? jobIn(location.hash) : present(EXAMPLES[0]).job;
      if (typeof linked === "string") stop(linked);
      else start(linked);
    };
    open();
    addEventListener("hashchange", open);
    return () => removeEventListener("hashchange", open);
  }, []);

  const isStale = outcome !== undefined && fragmentOf(outcome.job) !== fragmentOf(job);
  const fault = outcome && !isStale && "fault" in outcome.reply ? outcome.reply.fault : undefined;
  const domains = [...new Set([...DOMAINS, job.domain])];
  const example = EXAMPLES.findIndex((one) => one.job.file === job.file);
  const textField = (label: string, field: keyof typeof PLACEHOLDERS): ComponentChild =>
    h(
      "label",
      null,
      label,
      h("input", {
        type: "text",
        value: job[field],
        placeholder: PLACEHOLDERS[field],
        spellcheck: false,
        "aria-invalid": fault?.field === field,
        onInput: (event: Event) => change({ [field]: typedIn(event) }),
      }),
    );
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    start(job);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) onSubmit(event);
  };
  const form = h(
    "form",
    { class: "panel", onSubmit, onKeyDown },
    h("p", { class: "brand" }, h("strong", null, "wellfounded"), " playground"),
    h(Choice, {
      label: "Example",
      options: [...EXAMPLES.map(({ title }) => title), "a new C program"],
      chosen: example < 0 ? EXAMPLES.length : example,
      onChoose: (index) => start(EXAMPLES[index]?.job ?? { ...BLANK, source: "void f(int x) {\n  \n}\n" }),
    }),
    h(Editor, { source: job.source, fault, onEdit: (source) => change({ source }) }),
    fault && h("p", { class: "fault", role: "alert" }, faultText(fault)),
    h(Choice, {
      label: "Analysis",
      options: ANALYSES,
      chosen: ANALYSES.indexOf(job.analysis),
      onChoose: (index) => change({ analysis: present(ANALYSES[index]) }),
    }),
    job.analysis === "ctl" && textField("Property", "property"),
    textField("Precondition", "precondition"),
    h(Choice, {
      label: "Domain",
      options: domains.map((domain) => domain || "default"),
      chosen: domains.indexOf(job.domain),
      onChoose: (index) => change({ domain: present(domains[index]) }),
    }),
    h(
      "div",
      { class: "controls" },
      h("button", { type: "submit", title: "Ctrl+Enter" }, "Analyse"),
      h("button", { type: "button", disabled: !isRunning, onClick: () => stop("Cancelled.") }, "Cancel"),
      h("button", { type: "button", onClick: copyLink }, "Copy link"),
    ),
    h(
      "p",
      { class: "aside", role: "status" },
      isRunning
        ? "Analysing…"
        : notice || (isStale ? "Changed. Ctrl+Enter analyses again." : "The program never leaves this browser."),
    ),
  );
  const report = useMemo(
    () => outcome && "view" in outcome.reply && h(Report, { key: fragmentOf(outcome.job), view: outcome.reply.view }),
    [outcome],
  );
  return [form, h("main", { class: isStale ? "stale" : "", "aria-busy": isRunning }, report)];
}

render(h(Playground, null), document.body);
