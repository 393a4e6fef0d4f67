/** What the page asks of the worker, and what comes back. */
import type { ReportView } from "../../report/html/model.js";
import type { Position } from "../../src/program/program.js";

export const ANALYSES = ["terminate", "ctl", "invariants", "bound"] as const;
export const TIMEOUT_SECONDS = 60;

export interface Job {
  /** Its extension picks the front end. */
  readonly file: string;
  readonly source: string;
  readonly analysis: (typeof ANALYSES)[number];
  /** Each of these is empty if it is not given. */
  readonly property: string;
  readonly precondition: string;
  readonly domain: string;
}

export const BLANK: Job = {
  file: "program.c",
  source: "",
  analysis: "terminate",
  property: "",
  precondition: "",
  domain: "",
};

export interface Fault {
  readonly message: string;
  /** The text to blame, in which the position counts. */
  readonly field?: "source" | "property" | "precondition";
  readonly position?: Position;
}

export type Reply = { readonly view: ReportView } | { readonly fault: Fault };
