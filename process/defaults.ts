// The options of commands for which a scope can set defaults.

import type { ProcessOptions } from "./job.ts";
import { checkCommandOptions } from "./options.ts";

/** Defaults for the commands in a scope, which their own options override. */
export type CommandDefaults = Pick<ProcessOptions, "echo" | "quiet" | "timeoutMs">;

/** The names in `CommandDefaults`. */
export const DEFAULT_OPTIONS: readonly string[] = ["echo", "quiet", "timeoutMs"];

/** Checks the defaults that were passed to `who`, and gives the `defaults` of a scope inside one that has `outer`. */
export function scopeDefaults(who: string, outer: object, given: CommandDefaults): object {
  checkCommandOptions(who, given, DEFAULT_OPTIONS);
  return { ...outer, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
}
