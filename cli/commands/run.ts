/** `wellfounded run FILE` */

import type { InferredOptionTypes, Options } from "yargs";
import { InputError } from "../../frontend/diagnostic.js";
import { parseFloating } from "../../report/floats.js";
import { lineText, type Place, placeAt, placeOf } from "../../report/lines.js";
import { type Values, valuesIn, valuesOf, valuesText } from "../../report/values.js";
import { Rational } from "../../src/math/rational.js";
import { isInteger, type Point, type Variable } from "../../src/math/variable.js";
import {
  type Chooser,
  firstState,
  type Run,
  run,
  type Snapshot,
  seededChooser,
} from "../../src/program/interpreter.js";
import { locationOf, type Program } from "../../src/program/program.js";
import { MalformedCertificate, type StoredCertificate } from "../../src/proof/format.js";
import { loadCertificate, malformed, requestOf } from "../certificates.js";
import { type Command, STATUS, type Status, type Terminal, UsageError } from "../command.js";
import { type FileReport, show, withProgram } from "../files.js";
import { inputPath, PROGRAM_FLAGS, timeoutFlag, wholeNumber } from "../flags.js";
import { replayOf } from "../replay.js";

const DEFAULT_MAX_STEPS = 100_000;

const itemsOf = (given: string | string[]): string[] => [given].flat().flatMap((list) => String(list).split(","));

function numberFor(flag: string, text: string): Rational {
  const value = Rational.parse(text.trim()) ?? parseFloating(text.trim());
  if (!value) throw new UsageError(`--${flag} takes numbers such as -3, 7/2 or 1.25, not '${text}'`);
  return value;
}

function namedValue(item: string): [string, Rational] {
  const [, name, value] = /^\s*([^=\s]+)\s*=(.*)$/.exec(item) ?? [];
  if (name === undefined || value === undefined) throw new UsageError(`--input takes NAME=VALUE, not '${item}'`);
  return [name, numberFor("input", value)];
}

const FLAGS = {
  input: {
    type: "string",
    requiresArg: true,
    describe: "An input's value, as in x=3; repeat the flag for others. One that is left out is 0",
    coerce: (given: string | string[]): Map<string, Rational> => new Map(itemsOf(given).map(namedValue)),
  },
  choices: {
    type: "string",
    requiresArg: true,
    describe: "The values of the first choices, as in 1,0,-2; later ones are drawn at random",
    coerce: (given: string | string[]): Rational[] => itemsOf(given).map((item) => numberFor("choices", item)),
  },
  repeat: {
    type: "string",
    requiresArg: true,
    describe: "The values of the choices after those, again and again",
    coerce: (given: string | string[]): Rational[] => itemsOf(given).map((item) => numberFor("repeat", item)),
  },
  replay: {
    ...inputPath(
      "replay",
      "Follow the infinite run or the refutation that this certificate shows; it gives the inputs that are left out",
    ),
    conflicts: ["choices", "repeat", "entry", "precondition", "free-globals", "define", "include-dir"],
  },
  timeout: timeoutFlag("Seconds that the check of the certificate may take"),
  seed: wholeNumber("seed", "The seed of the random choices", 0),
  "max-steps": wholeNumber("max-steps", "Stop after so many steps", DEFAULT_MAX_STEPS),
  trace: { type: "boolean", describe: "Show the state after each step" },
  ...PROGRAM_FLAGS,
} as const satisfies Record<string, Options>;

type Flags = InferredOptionTypes<typeof FLAGS>;

function inputsOf(program: Program, given: ReadonlyMap<string, Rational> = new Map()): Point {
  const inputs = new Map<Variable, Rational>();
  for (const [name, value] of given) {
    const input = program.inputs.find((known) => known.name === name);
    const names = program.inputs.map((known) => known.name).join(", ");
    if (!input)
      throw new InputError(`'${name}' is not an input; ${names ? `the inputs are ${names}` : "there are none"}`);
    if (isInteger(input.variable) && !value.isInteger)
      throw new InputError(`the input '${name}' is an integer, and cannot be ${value}`);
    inputs.set(input.variable, value);
  }
  return inputs;
}

/** Gives the listed values first, and notes in `made` every value that it gives. */
function chooserOf({ choices = [], repeat = [], seed }: Flags, made: Rational[]): Chooser {
  const random = seededChooser(seed);
  return (choice) => {
    const value = choices[made.length] ?? repeat[(made.length - choices.length) % repeat.length] ?? random(choice);
    if (isInteger(choice.variable) && !value.isInteger)
      throw new InputError(`choice ${made.length + 1} is of an integer, and cannot be ${value}`);
    made.push(value);
    return value;
  };
}

const describe = (
  program: Program,
  { steps, location, state }: Snapshot,
): Place & { steps: number; state: Values } => ({
  steps,
  ...placeAt(program, location),
  state: valuesIn(program, state),
});

function headline(program: Program, { outcome, steps, location, failedAssertion }: Run): string {
  const line = lineText(locationOf(program, location).position);
  const after = `after ${steps} ${steps === 1 ? "step" : "steps"}`;
  if (failedAssertion)
    return `fails the assertion at ${lineText(failedAssertion.position)} ${after}: ${failedAssertion.text}`;
  if (outcome === "ended") return `ends ${after}`;
  if (outcome === "discarded")
    return `is discarded at ${line} ${after}: an assumption fails, or a choice is out of range`;
  if (outcome === "overgrown") return `is stopped at ${line} ${after}: a value grows too long to compute with`;
  return `is still running at ${line} ${after}; --max-steps raises the limit`;
}

function statusOf({ outcome, failedAssertion }: Run): Status {
  if (failedAssertion) return STATUS.fails;
  return outcome === "ended" ? STATUS.holds : STATUS.unknown;
}

async function runProgram(
  file: string,
  program: Program,
  flags: Flags,
  terminal: Terminal,
  stored?: StoredCertificate,
): Promise<FileReport> {
  const named = inputsOf(program, flags.input);
  const replay = stored && (await replayOf(program, stored, named, flags.timeout));
  const given = replay?.inputs ?? named;
  const first = firstState(program, given);
  const inputs = valuesOf(program.inputs, first ?? given);
  if (!first) throw new InputError(`the precondition does not hold for ${valuesText(inputs) || "this program"}`);

  const choices: Rational[] = [];
  const trace: object[] = [];
  const onStep = (snapshot: Snapshot): void => {
    terminal.interruption?.throwIfAborted();
    const step = describe(program, snapshot);
    const line = lineText(locationOf(program, snapshot.location).position);
    if (flags.json) trace.push(step);
    else terminal.print(`step ${step.steps}, ${line}: ${valuesText(step.state)}`.trimEnd());
  };
  const choose = chooserOf(flags, choices);
  const result = run(program, first, {
    choose,
    guide: replay?.guide,
    maxSteps: flags["max-steps"],
    onStep: flags.trace ? onStep : undefined,
  });

  const status = statusOf(result);
  const last = describe(program, result);
  const { outcome, exact, failedAssertion: failed } = result;
  if (flags.json) {
    const failedAssertion = failed
      ? { text: failed.text, ...placeOf(failed.position), column: failed.position.column }
      : null;
    const fields = { file, outcome, ...last, inputs, choices: choices.map(String), failedAssertion, exact };
    return { status, output: JSON.stringify(flags.trace ? { ...fields, trace } : fields) };
  }
  const lines = [`${file}: ${headline(program, result)}`];
  if (program.inputs.length > 0) lines.push(`  inputs      ${valuesText(inputs)}`);
  if (Object.keys(last.state).length > 0) lines.push(`  last state  ${valuesText(last.state)}`);
  if (replay) lines.push(`  the certificate is accepted, and ${replay.meaning}`);
  if (!exact) lines.push("  the run passed code that is over-approximated, so the source may not allow it");
  return { status, output: lines.join("\n") };
}

async function runFile(file: string, flags: Flags, terminal: Terminal): Promise<FileReport> {
  const { replay: certificate, json } = flags;
  if (certificate === undefined)
    return withProgram(file, { ...flags, purpose: "run" }, (program) => runProgram(file, program, flags, terminal));
  let stored: StoredCertificate;
  try {
    stored = await loadCertificate(certificate);
  } catch (error) {
    return malformed(error, { file, certificate, json });
  }
  return withProgram(file, requestOf(stored, json), async (program) => {
    try {
      return await runProgram(file, program, flags, terminal, stored);
    } catch (error) {
      if (error instanceof MalformedCertificate) return malformed(error, { file, certificate, json });
      throw error;
    }
  });
}

export const runCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "run <file>",
    "Execute a program on given inputs, or replay a witness",
    (command) =>
      command
        .positional("file", { type: "string", demandOption: true, describe: "A C file, or a transition system" })
        .options(FLAGS)
        .example([
          ["$0 run flow.c --input x=3 --trace", "Show every step"],
          ["$0 run flow.c --replay proof.json", "Follow a run that never ends"],
        ])
        .epilogue("Exit status: 0 ended, 1 failed an assertion, 2 bad input or usage, 3 stopped or discarded."),
    async (flags) => finish(show(await runFile(flags.file, flags, terminal), terminal)),
  );
