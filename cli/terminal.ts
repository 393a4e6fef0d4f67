/** The terminal of this process. Colour and the progress bar appear only where a person is looking. */
import { withHeadlinePainted } from "../report/colour.js";
import { OUTCOME_COLOURS } from "../report/summary.js";
import { outcomeOf, STATUS, type Status, type Terminal } from "./command.js";
import { causeOf } from "./files.js";

const CLEAR_LINE = "\r\x1b[K";

const isScreen = (stream: NodeJS.WriteStream): boolean => stream.isTTY === true && process.env.TERM !== "dumb";
const hasColour = (stream: NodeJS.WriteStream): boolean => isScreen(stream) && !process.env.NO_COLOR;

/** A reader that has seen enough, such as `head`, is no error. A full disk is, since the answer is lost. */
function reportLoss(error: NodeJS.ErrnoException): void {
  if (error.code === "EPIPE") return;
  process.stderr.write(`wellfounded: cannot write the output: ${causeOf(error)}\n`);
  process.exitCode = STATUS.badInput;
}

export function processTerminal(worker: URL): Terminal {
  const { stdout, stderr } = process;
  const stop = new AbortController();
  let isLost = false;
  const onLoss = (error: Error): void => {
    if (!isLost) reportLoss(error);
    isLost = true;
    stop.abort();
  };
  stdout.on("error", onLoss);
  // There is nowhere left to report it, and the exit status must still be the answer's.
  stderr.on("error", () => undefined);
  let bar = "";
  const drawBar = (line: string): void => {
    if (line || bar) stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
    bar = line;
  };
  const write = (stream: NodeJS.WriteStream, text: string, status?: Status): void => {
    const outcome = status !== undefined && hasColour(stream) ? outcomeOf(status) : undefined;
    const shown = bar;
    drawBar("");
    stream.write(`${outcome ? withHeadlinePainted(text, OUTCOME_COLOURS[outcome]) : text}\n`);
    // The event comes too late for work that never yields.
    if (stdout.errored) onLoss(stdout.errored);
    drawBar(shown);
  };
  return {
    print: (text, status) => write(stdout, text, status),
    complain: (text, status) => write(stderr, text, status),
    progress: isScreen(stderr) ? drawBar : undefined,
    colours: { print: hasColour(stdout), complain: hasColour(stderr) },
    interruption: stop.signal,
    // Only the first Ctrl-C is caught, so a second one ends the process at once.
    catchInterruption: () => process.once("SIGINT", () => stop.abort()),
    worker,
  };
}
