import { world } from "../../host/mod.ts";
import { after, checkAmount, checkArity, checkFunction, checkOptions, refuse, supervised } from "../../shell/mod.ts";

/** Gives the present time. Permissions: none. */
export function date(): Date {
  checkArity("date", arguments, 0, "it gives a Date, which has methods such as toISOString");
  return new Date(world().now());
}

/**
 * Waits for a number of seconds. An aborted `signal` makes it throw the reason at once.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { sleep, testpath } from "@terrapin/shell";
 *
 * while (!await testpath("server.sock")) await sleep(0.1);
 * ```
 */
export async function sleep(seconds: number, options: { signal?: AbortSignal } = {}): Promise<void> {
  checkAmount("sleep", seconds);
  checkOptions("sleep", options, ["signal"]);
  checkArity("sleep", arguments, 2);
  const { signal } = options;
  if (signal !== undefined && !(signal instanceof AbortSignal)) refuse("The signal of sleep", "an AbortSignal", signal);
  signal?.throwIfAborted();
  const { promise, resolve, reject } = Promise.withResolvers<void>();
  const onAbort = (): void => reject(signal!.reason);
  signal?.addEventListener("abort", onAbort);
  const cancel = after(Math.ceil(seconds * 1000), resolve);
  try {
    await supervised(promise);
  } finally {
    cancel();
    signal?.removeEventListener("abort", onAbort);
  }
}

/**
 * Calls a function, and gives its result with the seconds that it took, by a clock that never jumps.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, echo, time } from "@terrapin/shell";
 *
 * const { seconds } = await time(() => $`make`);
 * echo(`Built in ${seconds.toFixed(1)} s`);
 * ```
 */
export async function time<T>(work: () => T | PromiseLike<T>): Promise<{ value: T; seconds: number }> {
  checkFunction("time(() => work)", work);
  checkArity("time", arguments, 1, "to pass arguments, write time(() => work(a, b))");
  const start = world().elapsed();
  const value = await work();
  return { value, seconds: (world().elapsed() - start) / 1000 };
}
