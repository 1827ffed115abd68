// Exit codes: ending with one, and combining them.

import { quietIfUncaught, world } from "../../host/mod.ts";
import { checkArity, checkFunction, refuse } from "../../shell/mod.ts";

/**
 * Ends the script at once, after ending its children and removing its scoped temporary files. Other `finally` blocks
 * and `using` scopes do not run; `die` runs those too.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { exit, proc } from "@terrapin/shell";
 *
 * exit(await proc("make", ["check"]));
 * ```
 */
export function exit(code: number = world().exitCode): never {
  // The system keeps only eight bits, so 256 would read as success.
  if (!Number.isInteger(code) || code < 0 || code > 255) {
    refuse(
      "exit",
      "a whole number from 0 to 255",
      code,
      typeof code === "string" ? "to fail with a message, use die" : undefined,
    );
  }
  checkArity("exit", arguments, 1, "to fail with a message, use die");
  return world().exit(code);
}

/**
 * Throws an error with this message. If nothing catches it, the script prints just the message and exits with 1.
 *
 * Since it throws, `finally` blocks and `using` scopes run, but a `catch` on the way can swallow it, and the script
 * then goes on. To end the script whatever surrounds the call, use `exit`.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { args, die } from "@terrapin/shell";
 *
 * const target = args()[0] ?? die("usage: deploy.ts TARGET");
 * ```
 */
export function die(message: string): never {
  checkArity("die", arguments, 1, "join the parts into one message");
  const error = quietIfUncaught(new Error(message), 1, String(message));
  world().expectUncaught(error);
  throw error;
}

/** Something that gives an exit code when it is called. */
export type Step = () => number | PromiseLike<number>;

async function untilCode(
  who: string,
  steps: Step[],
  stopsAt: (code: number) => boolean,
  code: number,
): Promise<number> {
  for (const step of steps) checkFunction(`${who}(() => proc(…), …)`, step);
  for (const step of steps) {
    code = await step();
    if (!Number.isInteger(code)) {
      refuse(who, "an exit code from each function", code, "use proc, shell, system or the .code() of a command");
    }
    if (stopsAt(code)) break;
  }
  return code;
}

/**
 * Calls the functions in turn until one gives an exit code other than 0, like `&&`, and gives the last code.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { and, exit, proc } from "@terrapin/shell";
 *
 * exit(await and(() => proc("make"), () => proc("make", ["install"])));
 * ```
 */
export function and(...steps: Step[]): Promise<number> {
  return untilCode("and", steps, (code) => code !== 0, 0);
}

/** Like `and`, but goes on until a function gives 0, like `||`. With no functions it gives 1. Permissions: none. */
export function or(...steps: Step[]): Promise<number> {
  return untilCode("or", steps, (code) => code === 0, 1);
}
