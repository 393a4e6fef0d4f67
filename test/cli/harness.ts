/** Calls the command line in this process, on files in a directory of the test's own. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "ava";
import { execute } from "../../cli/execute.js";

export const directory = mkdtempSync(join(tmpdir(), "wellfounded-"));
test.after.always(() => rmSync(directory, { recursive: true }));

export function file(name, content) {
  writeFileSync(join(directory, name), content);
  return join(directory, name);
}

export async function call(...args) {
  const [printed, complaints] = [[], []];
  const status = await execute(args, {
    print: (text) => printed.push(text),
    complain: (text) => complaints.push(text),
  });
  const rows = args.includes("--json") ? printed.map((line) => JSON.parse(line)) : [];
  return { status, out: printed.join("\n"), err: complaints.join("\n"), rows };
}
