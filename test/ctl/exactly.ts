import { checkCtl } from "../../analyses/ctl/index.js";
import { Budget } from "../../src/engine/budget.js";
import { parse } from "../support/parse.js";
import { isRegionOf } from "../termination/weakest.js";

/** Whether the answer is exact, has no warning, and holds for the inputs that a C condition describes. */
export function holdsExactlyWhen(source, property, weakest) {
  const { exact, warnings, holdsWhen } = checkCtl(parse(source, { property }), { budget: Budget.lasting() });
  return exact && warnings.length === 0 && isRegionOf(holdsWhen, source, weakest);
}
