// The defaults that `within` sets for the commands in a scope.

import { disk, presentDryRun, report } from "../../disk/mod.ts";
import { attempt, inScope, presentScope, tried } from "../../host/mod.ts";
import { standardStreamAt } from "../../io/write/path_writer.ts";
import { checkFlag } from "../../shell/mod.ts";
import { settingsOf } from "./check_options.ts";
import type { CommandDefaults } from "./options.ts";
import { type Route, withDefaults } from "./settings.ts";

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
  return disk().may("read", path) && tried(() => ({ isFifo } = disk().stat(path))) && isFifo;
}

/** Empties the file of a route now, as `{ a; b; } > file` does, so that every command of the scope can add to it. */
function emptiedOnce(route: Route | undefined): Route | undefined {
  if (typeof route !== "object" || route.append) return route;
  const { place } = route;
  if (standardStreamAt(place) || isPipe(place.path)) return { place, append: true };
  const dryRun = presentDryRun();
  attempt(`write to ${place}`, () => {
    dryRun?.prepareWrite(place.path);
    disk().open(place.path, { write: true, create: true, truncate: true }).close();
  });
  if (dryRun && !dryRun.isTemporary(place.path)) report([":", { syntax: ">" }, place]);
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
  return withDefaults(
    { ...settings, stdout: emptiedOnce(settings.stdout), stderr: emptiedOnce(settings.stderr) },
    outer,
  );
}
