/** A transition system that was read for termination has no edges to its exit. */
import test from "ava";
import { parseIts } from "../../frontend/its/index.js";
import { judged, TRUE } from "./writing.js";

const COUNTDOWN = "(GOAL COMPLEXITY) (STARTTERM (FUNCTIONSYMBOLS f)) (VAR x) (RULES f(x) -> Com_1(f(x - 1)) :|: x > 0)";
const HEADER = { format: "wellfounded-certificate", version: 1, reading: {}, cutPoints: [] };
const NONE = { operands: [] };

test("that no run ends is rejected for a system whose runs all end, however it was read", (t) => {
  const evidence = { operands: [], region: { f: TRUE } };
  const forged = { ...HEADER, claim: "potential-termination", fails: { when: TRUE, evidence } };
  t.regex(judged(parseIts(COUNTDOWN, "koat"), forged).rejection.message, /bears out/);
  t.regex(judged(parseIts(COUNTDOWN, "koat", { implicitExits: true }), forged).rejection.message, /with its exits/);
});

test("runs that end do not pass for discarded ones, of which every property holds", (t) => {
  const steps = [{ rule: "rank", shape: "linear", components: { f: [{ x: "1" }] } }];
  const dead = { operands: [], region: { f: TRUE }, proof: { steps, parts: [] } };
  const forged = { ...HEADER, claim: "ctl", liveness: { live: NONE, dead }, holds: { when: TRUE, evidence: NONE } };
  const read = (implicitExits) => parseIts(COUNTDOWN, "koat", { property: "x < x", implicitExits });
  t.regex(judged(read(false), forged).rejection.message, /bears out/);
  t.regex(judged(read(true), forged).rejection.message, /with its exits/);
});
