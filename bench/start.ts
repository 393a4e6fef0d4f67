/** What a user waits for the answer on a small program: a new process of the built command. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { range } from "../src/collections.js";
import { announceUnit, inUnits, percentile, printTable, timeEmptyNode, timeNode } from "./figures.js";
import { type Benchmark, countIn, inProject, scratchFolder } from "./setup.js";

const PROGRAM = `void count(int x, int y) {
  while (x < y) {
    x = x + 1;
  }
}
`;

export const start: Benchmark = {
  usage: "[--runs 21]",
  run(args: string[]): boolean {
    const { values } = parseArgs({ args, options: { runs: { type: "string", default: "21" } } });
    const file = join(scratchFolder(), "count.c");
    writeFileSync(file, PROGRAM);
    // The two take turns, so that a change in the machine's load touches both.
    const runs = range(countIn("runs", values.runs)).map(() => ({
      empty: timeEmptyNode(),
      cold: timeNode([inProject("dist/cli.js"), "terminate", file]),
    }));
    const unit = announceUnit(runs.map(({ empty }) => empty));
    const times = runs.map(({ cold }) => cold);
    const cells = [50, 95].map((percent) => inUnits(percentile(times, percent), unit));
    printTable(["cold start", "median", "95th"], [["terminate, five lines", ...cells]]);
    return true;
  },
};
