/** `npm run bench -- NAME ...`. Each time is also given as a ratio to another from the same run. */
import { kernel } from "./kernel/index.js";
import { scale } from "./scale.js";
import { type Benchmark, Refusal } from "./setup.js";
import { start } from "./start.js";
import { suite } from "./suite.js";

const BENCHMARKS: ReadonlyMap<string, Benchmark> = new Map(Object.entries({ suite, start, kernel, scale }));

const USAGE = [
  "usage: npm run bench -- NAME ...",
  ...[...BENCHMARKS].map(([name, { usage }]) => `  ${name} ${usage}`),
  "U is the median time of `node -e 0`. The status is 1 after a wrong answer or a crash, and 2 for bad usage.",
].join("\n");

const [name = "", ...words] = process.argv.slice(2);
try {
  const benchmark = BENCHMARKS.get(name);
  if ([name, ...words].includes("--help")) console.log(USAGE);
  else if (benchmark) process.exitCode = (await benchmark.run(words)) ? 0 : 1;
  else throw new Refusal(name ? `there is no benchmark '${name}'\n${USAGE}` : USAGE);
} catch (error) {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  if (!(error instanceof Refusal || syscall || code?.startsWith("ERR_PARSE_ARGS"))) throw error;
  console.error(message);
  process.exitCode = 2;
}
