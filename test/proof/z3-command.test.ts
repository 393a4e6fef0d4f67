import test from "ava";
import { call, file } from "../cli/harness.js";

const SHRINKING = "void f(int m, int n, int k) { while (k > 0 && m > 2 && n > m) k = k - n * m + m * m; }";

test("the commands load Z3, and say that the check rests on it", async (t) => {
  const [source, proof] = [file("shrinking.c", SHRINKING), file("shrinking.json", "")];
  const found = await call("terminate", source, "--method", "synergy", "--json", "--certificate", proof);
  t.like(found.rows[0], { verdict: "holds", restsOnZ3: true });
  t.regex((await call("check", source, proof)).out, /certificate accepted, with Z3/);
});
