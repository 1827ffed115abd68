// The options of commands for which a scope can set defaults.

import { attempt, tried } from "../host/errors.ts";
import { gate } from "../host/gate/gate.ts";
import { skipped } from "../host/gate/report.ts";
import { isGranted } from "../host/runtime.ts";
import { inScope, presentScope } from "../host/scope.ts";
import { standardStreamAt } from "../io/path_writer.ts";
import { checkFlag } from "../shell/checks.ts";
import type { ProcessOptions } from "./options.ts";
import { type Route, type Settings, settingsOf } from "./settings.ts";

/** Defaults for the commands in a scope, which their own options override. */
export type CommandDefaults = Pick<
  ProcessOptions,
  "echo" | "quiet" | "prefix" | "extraPath" | "stdout" | "stderr" | "timeoutMs"
>;

/** The names in `CommandDefaults`. */
export const DEFAULT_OPTIONS: readonly string[] = [
  "echo",
  "quiet",
  "prefix",
  "extraPath",
  "stdout",
  "stderr",
  "timeoutMs",
];

/** Opening a named pipe would wait for its reader, and closing it would tell that reader that all is over. */
function isPipe(path: string): boolean {
  let isFifo: boolean | null = false;
  return isGranted({ name: "read", path }) && tried(() => ({ isFifo } = Deno.statSync(path))) && isFifo;
}

/** Empties the file of a route now, as `{ …; } > file` does, so that every command of the scope can add to it. */
function shared(route: Route | undefined): Route | undefined {
  if (typeof route !== "object" || route.append) return route;
  const { place } = route;
  const isStream = standardStreamAt(place) || isPipe(place.path);
  if (!isStream && !skipped([":", { syntax: ">" }, place], { targets: [place] })) {
    attempt(
      `write to ${place}`,
      () => gate.openSync(place.path, { write: true, create: true, truncate: true }).close(),
    );
  }
  return { place, append: true };
}

/** Called in a new scope, checks the defaults that were passed to `who`, and lays them over those of the outer one. */
export function scopeDefaults(who: string, outer: object, given: CommandDefaults): object {
  checkFlag(`The echo of ${who}`, given.echo);
  checkFlag(`The quiet of ${who}`, given.quiet);
  const scope = presentScope();
  // A later `cd` in the scope must not move its files.
  const settings = inScope(
    scope && { ...scope, state: { ...scope.state } },
    () => settingsOf(who, given, DEFAULT_OPTIONS),
  );
  return withDefaults({ ...settings, stdout: shared(settings.stdout), stderr: shared(settings.stderr) }, outer);
}

/** Fills in what some settings leave open. Their `quiet` also beats a default for `stderr`. */
export function withDefaults(own: Settings, defaults: Settings): Settings {
  const settings: Record<string, unknown> = { ...defaults };
  if (own.quiet) settings.stderr = undefined;
  for (const [name, value] of Object.entries(own)) if (value !== undefined) settings[name] = value;
  return settings;
}
