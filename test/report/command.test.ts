import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { call, directory, file } from "../cli/harness.js";
import { MARKUP_PATH, WITH_MARKUP } from "./programs.js";

mkdirSync(join(directory, MARKUP_PATH[0]));
const input = file(join(...MARKUP_PATH), WITH_MARKUP);

for (const [command, ...flags] of [["terminate"], ["ctl", "--property", "AF(x == 0)"], ["invariants"], ["bound"]])
  test(`${command} --html keeps the source and the file's name as text`, async (t) => {
    const out = join(directory, `${command}.html`);
    const { err } = await call(command, input, ...flags, "--html", out);
    const page = readFileSync(out, "utf8");
    t.is(err, "");
    t.is(page.match(/<\/script/gi).length, 2);
    t.notRegex(page, /<!--|<b>|<img/);
    t.like(JSON.parse(/type="application\/json">(.*?)<\/script>/s.exec(page)[1]), { file: input, source: WITH_MARKUP });
  });

test("DOT keeps the file's name as text", async (t) => {
  const { out } = await call("invariants", input, "--dot");
  t.true(out.includes('a\\"</script><b>&amp;amp;.c\\l"'));
});

test("--html writes one page for each file into a directory, and never over an input", async (t) => {
  const pages = join(directory, "pages/");
  await call("terminate", "examples/flow.c", "examples/gcd.koat", "--html", pages);
  for (const name of ["flow.c", "gcd.koat"]) t.regex(readFileSync(`${pages}${name}.html`, "utf8"), /^<!doctype html>/);
  t.like(await call("terminate", input, "--html", input), { status: 2, out: "" });
});

test("playground refuses a number that is no port", async (t) => {
  const { status, err } = await call("playground", "--port", "70000");
  t.is(status, 2);
  t.regex(err, /up to 65535/);
});
