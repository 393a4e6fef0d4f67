/** Colour for terminals. It only repeats what the words say, so nothing is lost without it. */

const CODES = { green: 32, red: 31, yellow: 33, magenta: 35 } as const;
export type Colour = keyof typeof CODES;

export const painted = (text: string, colour: Colour): string => `\x1b[1;${CODES[colour]}m${text}\x1b[0m`;

/** Paints what the first line says after the file's name. */
export const withHeadlinePainted = (text: string, colour: Colour): string =>
  text.replace(/^(.*?: )(.+)/, (_line, subject: string, claim: string) => subject + painted(claim, colour));
