/** The first line that the Termination Competition expects of a tool. The proof follows it. */
import type { Answer } from "../analyses/answer.js";
import type { BoundAnswer } from "../analyses/bounds/index.js";

const VERDICTS = { holds: "YES", fails: "NO", unknown: "MAYBE" } as const;

export const termcompVerdict = ({ verdict }: Answer): string => VERDICTS[verdict];

/** `?` stands for the lower bound, of which nothing is claimed. */
export function termcompBound({ proved }: BoundAnswer): string {
  if (!proved) return VERDICTS.unknown;
  const { degree } = proved.certificate;
  return `WORST_CASE(?, ${degree === 0 ? "O(1)" : `O(n^${degree})`})`;
}
