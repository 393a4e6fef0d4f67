/** The terminal of this process. Colour and the progress bar appear only where a person is looking. */
import { withHeadlinePainted } from "../report/colour.js";
import { OUTCOME_COLOURS } from "../report/summary.js";
import { outcomeOf, type Status, type Terminal } from "./command.js";

const CLEAR_LINE = "\r\x1b[K";

const isScreen = (stream: NodeJS.WriteStream): boolean => stream.isTTY === true && process.env.TERM !== "dumb";
const hasColour = (stream: NodeJS.WriteStream): boolean => isScreen(stream) && !process.env.NO_COLOR;

/** Only the first Ctrl-C is caught, so a second one ends the process at once. */
function catchInterruption(): AbortSignal {
  const controller = new AbortController();
  process.once("SIGINT", () => controller.abort());
  return controller.signal;
}

export function processTerminal(worker: URL): Terminal {
  const { stdout, stderr } = process;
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
    drawBar(shown);
  };
  return {
    print: (text, status) => write(stdout, text, status),
    complain: (text, status) => write(stderr, text, status),
    progress: isScreen(stderr) ? drawBar : undefined,
    colours: { print: hasColour(stdout), complain: hasColour(stderr) },
    catchInterruption,
    worker,
  };
}
