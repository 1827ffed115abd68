import { onDemand } from "../../host/mod.ts";
import { checkArity, checkFunction, checkString } from "../../shell/mod.ts";

/** It needs `node:async_hooks` to tell which step encloses which, and brings in colours and the widths of characters. */
const runningStep = onDemand(() => import("./running_step.ts"));

/**
 * Calls `work` and gives its result, and reports the label, the outcome and the time on stderr. A command that `work`
 * returns is run. A terminal shows a spinner meanwhile, and a log gets plain lines. Steps nest and run in parallel.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, step } from "@terrapin/shell";
 *
 * await step("Building", () => $`npm run build`);
 * ```
 */
export async function step<T>(label: string, work: () => T | PromiseLike<T>): Promise<T> {
  checkString("step(label, () => work)", label, "a label first");
  checkFunction("step(label, () => work)", work);
  checkArity("step", arguments, 2);
  return await (await runningStep()).runStep(label, work);
}
