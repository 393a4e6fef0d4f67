#!/usr/bin/env node
/** The `wellfounded` executable: connects the command line to the process. */
import { setFlagsFromString } from "node:v8";
import { execute } from "./execute.js";
import { processTerminal } from "./terminal.js";

const WASM_WORK_BEFORE_OPTIMISING = 500_000_000;

// V8 would optimise the grammar's huge lexer at once, which takes longer than a small analysis and holds up the exit.
setFlagsFromString(`--wasm-tiering-budget=${WASM_WORK_BEFORE_OPTIMISING}`);

const status = await execute(process.argv.slice(2), processTerminal(new URL("worker.js", import.meta.url)));
// The terminal sets it if the output was lost.
process.exitCode ??= status;
