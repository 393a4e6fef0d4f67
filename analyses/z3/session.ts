/** Z3 (de Moura and Bjørner, 2008), compiled to WebAssembly, as an `Oracle`. */
import { Rational } from "../../src/math/rational.js";
import type { Query, Reply } from "../../src/proof/oracle.js";

export interface Session {
  /** False once a query was cut off midway, which may leave Z3's memory in any state. */
  readonly isIntact: boolean;
  solve(query: Query, seconds: number): Reply;
}

const NO_REPLY: Reply = { answer: "unknown", model: new Map(), work: 0 };
/** A script is passed on Z3's stack. */
const LONGEST_SCRIPT = 1 << 20;
/** Z3 reads this as no limit. */
const LONGEST_MILLISECONDS = 2 ** 32 - 1;

/** Plain `check-sat` switches between tactics by the clock, so its answers would not repeat. */
function scriptOf({ script, wanted, rlimit, isReal }: Query, seconds: number): string {
  return [
    `(set-option :rlimit ${rlimit})`,
    `(set-option :timeout ${Math.min(Math.ceil(1000 * seconds), LONGEST_MILLISECONDS)})`,
    script,
    `(check-sat-using ${isReal ? "qfnra-nlsat" : "(then simplify solve-eqs smt)"})`,
    "(get-info :rlimit)",
    ...wanted.map((name) => `(get-value (${name}))`),
  ].join("\n");
}

/** Reads `3`, `(- 3.0)` or `(- (/ 1.0 6.0))`, and no algebraic number. */
function numberIn(term: string): Rational | undefined {
  const [, minus, above, below = "1"] =
    /^(- )?(?:\/ )?(\d+)(?:\.0)?(?: (\d+)(?:\.0)?)?$/.exec(term.replace(/[()]/g, "").trim()) ?? [];
  return above === undefined ? undefined : Rational.of((minus ? -1n : 1n) * BigInt(above), BigInt(below));
}

/** Z3 skips a command that it cannot read and goes on, so the answer counts only if no error comes before it. */
export function replyIn(output: string): Reply {
  const [, answer, work, rest = ""] =
    /^(sat|unsat|unknown) \(:rlimit (\d+)\)(.*)$/.exec(output.replace(/\s+/g, " ")) ?? [];
  if (answer === undefined) return NO_REPLY;
  const model = new Map<string, Rational>();
  for (const entry of answer === "sat" ? rest.split(" ((") : []) {
    const [name = "", ...term] = entry.split(" ");
    const value = numberIn(term.join(" "));
    if (value) model.set(name, value);
  }
  return { answer: answer as Reply["answer"], model, work: Number(work) };
}

/** Z3's timer threads do not keep the process alive, so a session needs no closing. */
export async function startSession(): Promise<Session> {
  const { Z3, em } = await (await import("z3-solver")).init();
  let isIntact = true;
  return {
    get isIntact(): boolean {
      return isIntact;
    },
    solve(query, seconds) {
      const script = scriptOf(query, seconds);
      if (!isIntact || script.length > LONGEST_SCRIPT) return NO_REPLY;
      isIntact = false;
      try {
        const config = Z3.mk_config();
        const context = Z3.mk_context(config);
        Z3.del_config(config);
        // The asynchronous wrapper of this function can give wrong answers, a false `unsat` among them.
        const output: string = em.ccall("Z3_eval_smtlib2_string", "string", ["number", "string"], [context, script]);
        Z3.del_context(context);
        isIntact = true;
        return replyIn(output);
      } catch {
        return NO_REPLY;
      }
    },
  };
}
