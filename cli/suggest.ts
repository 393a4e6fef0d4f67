/** Finds what a mistyped word was meant to be. */
import { distance } from "fastest-levenshtein";

/** A clause that names the nearest candidate, or nothing if none is near. */
export function suggestion(word: string, candidates: readonly string[], prefix: string = ""): string {
  const typed = word.toLowerCase();
  const cost = (candidate: string): number =>
    typed.length > 2 && candidate.includes(typed) ? 1 : distance(typed, candidate.toLowerCase());
  const [nearest] = candidates.toSorted((a, b) => cost(a) - cost(b));
  const isNear = nearest !== undefined && cost(nearest) <= Math.min(Math.floor(typed.length / 2), 3);
  return isNear ? `; did you mean ${prefix}${nearest}?` : "";
}
