/** Follows docs/tutorial.md: saves each block that names a file, and runs each command of a console block. */
import { readFileSync } from "node:fs";
import test from "ava";
import { node, wellfounded, write } from "./project.js";

const blocksOf = (page) => [...readFileSync(page, "utf8").matchAll(/^```(\w+) ?(\S*)\n(.*?)^```$/gms)];

function outputOf(command) {
  const [program, ...args] = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
  const { stdout, stderr } = program === "node" ? node(...args) : wellfounded(...args.slice(1));
  return stdout + stderr;
}

for (const page of ["docs/tutorial.md", "docs/library.md"])
  test.serial(`${page} prints what it shows`, (t) => {
    for (const [, language, file, body] of blocksOf(page)) {
      if (file) write(file, body);
      for (const session of language === "console" ? body.split(/^\$ /m).slice(1) : []) {
        const [command, ...shown] = session.trimEnd().split("\n");
        const output = outputOf(command);
        for (const line of shown.filter((text) => text.trim() !== "..."))
          t.true(output.includes(`${line}\n`), `${line}\n${output}`);
      }
    }
  });

test("the tutorial's domain is the example's", (t) => {
  const [, , , body] = blocksOf("docs/tutorial.md").find(([, , file]) => file === "parity.js");
  t.true(readFileSync("examples/domains/parity.js", "utf8").endsWith(body));
});
