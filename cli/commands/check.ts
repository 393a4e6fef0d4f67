/** `wellfounded check FILE CERTIFICATE` */

import type { InferredOptionTypes, Options } from "yargs";
import { costJson, costLines } from "../../report/bound.js";
import { regionText } from "../../report/conditions.js";
import { assertionsSummary } from "../../report/invariants.js";
import { valuesIn, valuesText } from "../../report/values.js";
import { sentencesOf } from "../../report/wording.js";
import { present } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import { and, type Formula } from "../../src/math/formula.js";
import { casesOf, simplify } from "../../src/math/region.js";
import type { Meter } from "../../src/math/simplex.js";
import { inputNames, type Program } from "../../src/program/program.js";
import type { TransitionSystem } from "../../src/program/system.js";
import type { Cost } from "../../src/proof/bounds/checker.js";
import type { InvariantsCertificate, Reading } from "../../src/proof/certificate.js";
import type { StoredCertificate } from "../../src/proof/format.js";
import { isProved } from "../../src/proof/invariants.js";
import type { Obligation, Rejection } from "../../src/proof/judge.js";
import { obligationsText } from "../../src/proof/smtlib.js";
import { loadCertificate, malformed, printable, requestOf } from "../certificates.js";
import { type Command, STATUS, type Status } from "../command.js";
import { withDeadline } from "../deadline.js";
import { type Acceptance, examineWithin } from "../examine.js";
import { combined, type FileReport, show, withProgram } from "../files.js";
import { ANALYSIS_FLAGS, timeoutFlag } from "../flags.js";
import { type Destination, destinationsOf, notSaved, save } from "../outputs.js";

const FLAGS = {
  json: { type: "boolean", describe: "Print the outcome as one JSON object" },
  timeout: timeoutFlag("Seconds that the check may take"),
  smtlib: ANALYSIS_FLAGS.smtlib,
} as const satisfies Record<string, Options>;

type Arguments = InferredOptionTypes<typeof FLAGS> & { readonly file: string; readonly certificate: string };

/** How a check ended, for a person and for a program. */
interface Outcome {
  readonly status: Status;
  readonly headline: string;
  readonly details: readonly string[];
  readonly fields: object;
  readonly obligations?: readonly Obligation[];
}

const TIMED_OUT: Outcome = {
  status: STATUS.unknown,
  headline: "the certificate is neither accepted nor rejected",
  details: ["the time ran out; a longer --timeout may settle it"],
  fields: { timedOut: true },
};

const withoutZ3 = (warning: string, obligations: readonly Obligation[]): Outcome => ({
  ...TIMED_OUT,
  details: ["it needs non-linear arithmetic", `warning: ${warning}`],
  fields: { warnings: [warning] },
  obligations,
});

/** The options narrow the claim, so they are never left unsaid. */
function readingLines({ entry, precondition, freeGlobals, property, defines, includeDirectories }: Reading): string[] {
  return [
    ...(property === undefined ? [] : [`with the property  ${property}`]),
    ...(entry === undefined ? [] : [`from the entry function  ${entry}`]),
    ...(precondition?.trim() ? [`only under the precondition  ${precondition}`] : []),
    ...(defines?.length ? [`with the macros  ${defines.join("  ")}`] : []),
    ...(includeDirectories?.length ? [`with headers from  ${includeDirectories.join("  ")}`] : []),
    ...(freeGlobals ? ["with globals that start at any value"] : []),
  ];
}

function invariantsSentences(system: TransitionSystem, certificate: InvariantsCertificate): string[] {
  const { assertions } = system.program;
  const proved = assertions.filter((assertion) => isProved(system, certificate, assertion));
  return [assertionsSummary(proved.length, assertions.length), "the invariants hold"];
}

function acceptedBound({ program, initial }: TransitionSystem, cost: Cost): Outcome {
  const [headline, ...further] = costLines(program, cost);
  const { assumedFunctions } = program;
  const vacuous = initial.length === 0 ? "precondition" : undefined;
  return {
    status: STATUS.holds,
    headline: present(headline),
    details: [
      ...further,
      ...(vacuous ? ["no input meets the precondition"] : []),
      ...(assumedFunctions.length > 0 ? [`assumed to return at once: ${assumedFunctions.join(", ")}`] : []),
      "certificate accepted",
    ],
    fields: { checked: true, claim: "bound", verdict: "holds", ...costJson(program, cost), assumedFunctions, vacuous },
  };
}

function accepted({ system, certificate, finding, restsOnZ3 }: Acceptance, reading: Reading, meter: Meter): Outcome {
  if (certificate.claim === "bound") return acceptedBound(system, present(finding.cost));
  const conditionOf = (side?: { readonly when: Formula }): string =>
    regionText(side ? simplify(casesOf(side.when, [], meter), and([]), meter) : [], inputNames(system.program));
  const holdsWhen = certificate.claim === "invariants" ? `${finding.exact}` : conditionOf(certificate.holds);
  const failsWhen = conditionOf(certificate.fails);
  const { holds, fails } = sentencesOf(system.program, {
    question: certificate.claim,
    holdsWhen: holdsWhen === "false" ? undefined : holdsWhen,
    failsWhen: failsWhen === "false" ? undefined : failsWhen,
    exact: finding.exact,
    hasPrecondition: Boolean(reading.precondition?.trim()),
  });
  const { assumedFunctions } = system.program;
  const isVacuous = system.initial.length === 0;
  const [headline, ...further] =
    certificate.claim === "invariants"
      ? invariantsSentences(system, certificate)
      : [holds, fails].flatMap((sentence) => sentence ?? []);
  return {
    status: STATUS.holds,
    headline: headline ?? "the certificate claims nothing",
    details: [
      ...further,
      ...(isVacuous ? ["no input meets the precondition"] : []),
      ...((holds || fails) && !finding.exact ? ["nothing is claimed of other inputs"] : []),
      ...(assumedFunctions.length > 0 ? [`assumed to return: ${assumedFunctions.join(", ")}`] : []),
      restsOnZ3 ? "certificate accepted, with Z3 for non-linear arithmetic" : "certificate accepted",
    ],
    fields: {
      checked: true,
      restsOnZ3,
      claim: certificate.claim,
      ...finding,
      holdsWhen,
      failsWhen,
      assumedFunctions,
      vacuous: isVacuous ? "precondition" : undefined,
    },
  };
}

function rejected(program: Program, { message, counterexample }: Rejection): Outcome {
  const values = counterexample && valuesIn(program, counterexample);
  const example = valuesText(values ?? {});
  return {
    status: STATUS.fails,
    headline: "certificate rejected",
    details: [message, ...(example ? [`counterexample  ${example}`] : [])],
    fields: { rejection: { message, counterexample: values ?? null } },
  };
}

async function checkProgram(
  program: Program,
  stored: StoredCertificate,
  flags: Arguments,
  to?: Destination,
): Promise<FileReport> {
  const { file, certificate } = flags;
  const { reading } = stored;
  const started = performance.now();
  const budget = Budget.lasting(flags.timeout);
  const examined = await examineWithin(program, () => stored.about(program), budget);
  const { status, headline, details, fields, obligations } =
    withDeadline<Outcome>(budget, () => {
      if (!examined) return TIMED_OUT;
      if (examined.warning) return withoutZ3(examined.warning, examined.obligations);
      const outcome = examined.rejection ? rejected(program, examined.rejection) : accepted(examined, reading, budget);
      return { ...outcome, obligations: examined.obligations };
    }) ?? TIMED_OUT;
  const seconds = Math.round(performance.now() - started) / 1000;
  const lines = [`${file}: ${headline}`, ...[...readingLines(reading), ...details].map((line) => `  ${line}`)];
  const output = flags.json
    ? JSON.stringify({ file, certificate, seconds, reading, checked: false, timedOut: false, ...fields })
    : lines.map(printable).join("\n");
  if (!to) return { status, output };
  const saved = obligations ? save(to, obligationsText(program, obligations)) : notSaved(to, "the time ran out");
  return combined({ status, output }, saved);
}

async function checkFile(flags: Arguments): Promise<FileReport> {
  const { file, certificate, smtlib, json } = flags;
  const [to] = destinationsOf([file], { smtlib }, [certificate])(file);
  let stored: StoredCertificate;
  try {
    stored = await loadCertificate(certificate);
  } catch (error) {
    return malformed(error, flags);
  }
  let isRead = false;
  const report = await withProgram(file, requestOf(stored, json), async (program) => {
    isRead = true;
    try {
      return await checkProgram(program, stored, flags, to);
    } catch (error) {
      return malformed(error, flags);
    }
  });
  const options = readingLines(stored.reading).map(printable);
  if (isRead || json || options.length === 0) return report;
  const complaint = [`${certificate} has the program read`, ...options].join("\n  ");
  return combined(report, { status: report.status, complaint });
}

export const checkCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "check <file> <certificate>",
    "Check a certificate against a program",
    (command) =>
      command
        .positional("file", { type: "string", demandOption: true, describe: "A C file, or a transition system" })
        .positional("certificate", { type: "string", demandOption: true, describe: "A file that --certificate wrote" })
        .options(FLAGS)
        .example([
          ["$0 check a.c a.json", "Check what --certificate wrote"],
          ["$0 check a.c a.json --smtlib a.smt2", "Let an SMT solver check it too"],
        ])
        .epilogue("Exit status: 0 accepted, 1 rejected, 2 bad input or usage, 3 out of time, 4 internal error."),
    async (flags) => finish(show(await checkFile(flags), terminal)),
  );
