// Completes the declarations in dist/types. Immutable is bundled, so users lack its types unless they come along.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const TYPES = join("dist", "types");

for (const name of readdirSync(TYPES, { recursive: true }).filter((file) => file.endsWith(".d.ts"))) {
  const root = `./${"../".repeat(name.split(/[\\/]/).length - 1)}`;
  const text = readFileSync(join(TYPES, name), "utf8");
  writeFileSync(join(TYPES, name), text.replaceAll('"immutable"', `"${root}immutable.cjs"`));
}
copyFileSync(join("node_modules", "immutable", "dist", "immutable.d.ts"), join(TYPES, "immutable.d.cts"));
