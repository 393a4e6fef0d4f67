/** The rule `lemma`: linear consequences of non-linear transitions join their guards, where the other rules can use them. */
import { and } from "../math/formula.js";
import { onFiring, restricted } from "../program/transition.js";
import type { LemmaStep } from "./certificate.js";
import { type Judge, pathName } from "./judge.js";
import type { Problem } from "./problem.js";

export function addLemmas({ entries, transitions }: Problem, { holds }: LemmaStep, judge: Judge): Problem {
  return {
    entries,
    transitions: transitions.flatMap((t) => {
      const lemma = holds.get(t.from.name)?.get(t.to.name);
      if (!lemma) return [t];
      const conclusion = onFiring(lemma, t);
      const { guard, operations } = t;
      judge.require({ name: `${pathName(t)} satisfies the lemma`, premise: and(guard), conclusion, operations });
      return restricted(t, conclusion, judge.meter);
    }),
  };
}
