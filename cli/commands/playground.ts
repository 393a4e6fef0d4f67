/** `wellfounded playground` */
import { type Command, STATUS, UsageError } from "../command.js";
import { wholeNumber } from "../flags.js";

const [DEFAULT_PORT, HIGHEST_PORT] = [8417, 65_535];

const FLAGS = {
  port: wholeNumber("port", "The port on 127.0.0.1; 0 takes any that is free", DEFAULT_PORT),
} as const;

export const playgroundCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "playground",
    "Serve an editor in which to try the analyses, to this computer only",
    (command) => command.options(FLAGS).example([["$0 playground --port 0", "Serve it on any free port"]]),
    async ({ port }) => {
      if (port > HIGHEST_PORT) throw new UsageError(`--port takes a number up to ${HIGHEST_PORT}, not '${port}'`);
      const { servePlayground } = await import("../serve.js");
      terminal.print(`The playground is at ${await servePlayground(port)}\nPress Ctrl-C to stop.`);
      finish(STATUS.holds);
    },
  );
