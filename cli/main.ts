#!/usr/bin/env node
/** The `wellfounded` executable: connects the command line to the process. */
import { execute } from "./execute.js";
import { processTerminal } from "./terminal.js";

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

process.exitCode = await execute(process.argv.slice(2), processTerminal(new URL("worker.js", import.meta.url)));
