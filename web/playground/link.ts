/** A job in a URL's fragment, which no server sees. Every later release must read version 1 as it is read here. */
import { ANALYSES, BLANK, type Job } from "./job.js";

const VERSION = "1";
const FIELDS = ["file", "analysis", "property", "precondition", "domain", "source"] as const;

export function fragmentOf(job: Job): string {
  const given = FIELDS.filter((field) => job[field] !== "").map((field) => [field, job[field]]);
  return `#${new URLSearchParams([["v", VERSION], ...given])}`;
}

/** The job, or a sentence that says why there is none. */
export function jobIn(fragment: string): Job | string {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  const version = fields.get("v");
  if (version === null) return "This link holds no program.";
  if (version !== VERSION) return `This link is of version ${version}, which needs a newer playground.`;
  const given = { ...BLANK, ...Object.fromEntries(FIELDS.map((field) => [field, fields.get(field) ?? BLANK[field]])) };
  const analysis = ANALYSES.find((name) => name === given.analysis);
  return analysis
    ? { ...given, analysis }
    : `This link asks for the analysis '${given.analysis}', which does not exist.`;
}
