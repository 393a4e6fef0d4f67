/** How time and memory grow with the size of a program. Each program has a process of its own. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { present } from "../src/collections.js";
import { FAMILIES } from "./families.js";
import { announceUnit, type Cells, figure, inUnits, printTable } from "./figures.js";
import { runJobs } from "./jobs.js";
import { outcomeOf } from "./manifest.js";
import { type Benchmark, countIn, nameIn, scratchFolder, secondsIn } from "./setup.js";

const NAMES = Object.keys(FAMILIES) as readonly (keyof typeof FAMILIES)[];
const OPTIONS = { sizes: { type: "string" }, timeout: { type: "string", default: "15" } } as const;

export const scale: Benchmark = {
  usage: "[FAMILY...] [--sizes N,N] [--timeout 15]",
  run(args: string[]): boolean {
    const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
    const chosen = positionals.length > 0 ? positionals.map((text) => nameIn("family", NAMES, text)) : NAMES;
    const askedSizes = values.sizes?.split(",").map((text) => countIn("sizes", text));
    const timeout = secondsIn(values.timeout);
    const file = join(scratchFolder(), "generated.c");
    const question = { command: "terminate", file } as const;
    const unit = announceUnit();
    const rows: Cells[] = [];
    let isRight = true;
    for (const name of chosen) {
      const { sizes, expected, source } = FAMILIES[name];
      let last: { size: number; total: number } | undefined;
      for (const size of askedSizes ?? sizes) {
        writeFileSync(file, source(size));
        const reply = present(runJobs([{ ...question, timeout }])[0]);
        const { verdict, message, timedOut, total, peakMegabytes } = reply;
        const outcome = outcomeOf({ question, expected, lower: 0 }, reply);
        const isSolved = outcome === "solved";
        if (message) console.log(`${name} ${size}: ${message}`);
        if (outcome === "wrong" || outcome === "crashed") isRight = false;
        const said = outcome === "wrong" ? `${verdict}: wrong` : timedOut && !isSolved ? "timed out" : verdict;
        const growth = last && isSolved ? `${figure(total / last.total)} for ${figure(size / last.size)}` : "-";
        rows.push([name, size, said, inUnits(total, unit), growth, figure(peakMegabytes)]);
        last = isSolved ? { size, total } : undefined;
      }
    }
    console.log(`To the verdict, within ${timeout} s; with parsing and the check, without the start of the process.`);
    printTable(["family", "size", "verdict", "time", "time ratio for size ratio", "peak MB"], rows);
    return isRight;
  },
};
