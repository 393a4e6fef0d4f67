/** Z3 as an independent judge of SMT-LIB scripts. */
import { init, killThreads } from "z3-solver";

export interface Solver {
  /** One line per `check-sat`, and one per error. */
  answers(script: string): string[];
  /** Z3's threads would keep the process alive. */
  stop(): Promise<void>;
}

export async function startZ3(): Promise<Solver> {
  const { Z3, em } = await init();
  return {
    answers(script) {
      const config = Z3.mk_config();
      const context = Z3.mk_context(config);
      Z3.del_config(config);
      try {
        // The asynchronous wrapper of this function can give wrong answers, a false `unsat` among them.
        const output: string = em.ccall("Z3_eval_smtlib2_string", "string", ["number", "string"], [context, script]);
        return output.split("\n").filter((line) => line !== "");
      } finally {
        Z3.del_context(context);
      }
    },
    stop: () => killThreads(em),
  };
}
