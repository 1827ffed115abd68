// The defaults that `within` sets for the commands in a scope.

import { disk, type Place, presentDryRun, report, visibleStatus } from "../../disk/mod.ts";
import { attempt, inScope, presentScope } from "../../host/mod.ts";
import { standardStreamAt } from "../../io/write/path_writer.ts";
import { checkFlag } from "../../shell/mod.ts";
import { settingsOf } from "./check_options.ts";
import { firstWordsOf } from "./harmless_words.ts";
import type { CommandDefaults } from "./options.ts";
import { type OutputRoute, type Settings, withDefaults } from "./settings.ts";

/** The settings of a scope that concern commands. */
export const DEFAULT_OPTIONS: readonly string[] = [
  "echo",
  "quiet",
  "prefix",
  "extraPath",
  "stdout",
  "stderr",
  "timeoutMs",
  "harmless",
];

/** Opening a named pipe would wait for its reader, and closing it would tell that reader that all is over. */
function isPipe(path: string): boolean {
  return visibleStatus(path)?.isFifo === true;
}

/** Empties the file of a route now, as `{ a; b; } > file` does, so that every command of the scope can add to it. */
function emptiedOnce(route: OutputRoute | undefined): OutputRoute | undefined {
  if (typeof route !== "object" || route.append) return route;
  const { place } = route;
  if (!standardStreamAt(place) && !isPipe(place.path)) emptyFile(place);
  return { place, append: true };
}

function emptyFile(place: Place): void {
  const dryRun = presentDryRun();
  attempt(`write to ${place}`, () => {
    dryRun?.prepareWrite(place.path);
    disk().open(place.path, { write: true, create: true, truncate: true }).close();
  });
  const isReported = presentScope()!.verbose || (dryRun && !dryRun.isTemporary(place.path));
  if (isReported) report([":", { syntax: ">" }, place]);
}

/** Called in a new scope, checks the defaults that were passed to `who`, and lays them over those of the outer one. */
export function scopeDefaults(who: string, outer: Settings, given: CommandDefaults & { harmless?: unknown }): object {
  const { harmless = [], ...options } = given;
  checkFlag(`The echo of ${who}`, options.echo);
  checkFlag(`The quiet of ${who}`, options.quiet);
  const harmlessWords = [...outer.harmlessWords ?? [], ...firstWordsOf(`The harmless of ${who}`, harmless)];
  const scope = presentScope()!;
  // A later `cd` in the scope must not move its files.
  const settings = inScope({ ...scope, state: { ...scope.state } }, () => settingsOf(who, options, DEFAULT_OPTIONS));
  const [stdout, stderr] = [settings.stdout, settings.stderr].map(emptiedOnce);
  return withDefaults({ ...settings, stdout, stderr, harmlessWords }, outer);
}
