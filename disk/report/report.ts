// Says what a dry run skips, as the shell commands that would do it in the script's own working directory.

import { codeOf, isDry, isMissing, mask, quoteVisibly, tell, tried } from "../../host/mod.ts";
import { join, parentOf } from "../path.ts";
import { Place } from "../place.ts";
import { disk } from "../present.ts";
import { hasStaleTemporary, mayChange, noteSkipped } from "../real/gate.ts";
import { visibleStatus } from "../status.ts";

/** A part of a shell command: a path, a word that is quoted as needed, or syntax that is not. */
export type Word = Place | string | { syntax: string };

/** The paths that an action changes. A link among `entries` is itself changed, and one among `targets` is followed. */
export interface Changes {
  entries?: readonly Place[];
  targets?: readonly Place[];
}

/** Whether a dry run forbids these changes. If it forbids one, it forbids all. */
export function isSpared({ entries = [], targets = [] }: Changes): boolean {
  return isDry() &&
    !(entries.every(({ path }) => mayChange(path, "entry")) && targets.every(({ path }) => mayChange(path, "target")));
}

/** If a dry run forbids the changes, prints the command and gives true. The caller then does nothing more. */
export function skipped(command: readonly Word[], changes: Changes): boolean {
  if (!isSpared(changes)) return false;
  report(command);
  return true;
}

/** Whether a change within a dry run's temporaries may have failed only because an earlier action was skipped. */
export function isExcused(error: unknown): boolean {
  const isState = isMissing(error) || ["EEXIST", "ENOTEMPTY", "EISDIR"].includes(codeOf(error)!) ||
    error instanceof Deno.errors.IsADirectory || error instanceof Deno.errors.NotADirectory;
  return isState && isDry() && hasStaleTemporary();
}

/** Whether a dry run only reports a write: one that it forbids, or one into a folder whose making it may have skipped. */
export function sparesWrite(path: string): boolean {
  if (!mayChange(path, "target")) return true;
  const folder = parentOf(path);
  return isDry() && hasStaleTemporary() && disk().may("read", folder) &&
    !visibleStatus(folder)?.isDirectory;
}

/** Prints the line for a skipped action. */
export function report(command: readonly Word[]): void {
  noteSkipped();
  tell(command.map(spell).join(" "));
}

function spell(word: Word, index: number): string {
  if (word instanceof Place) return spell(shownPath(word), index);
  return typeof word === "string" ? quoteVisibly(mask(word), index) : word.syntax;
}

/** A path as seen from the script's own working directory, in a form that no program takes for an option. */
export function shownPath({ given, folder, path }: Place): string {
  let start = "";
  if (folder !== undefined) tried(() => start = join(Deno.cwd(), ""));
  const whole = folder === undefined ? given : path.startsWith(start) ? path.slice(start.length) : path;
  // A walk of "." gives paths such as `./a`, and `git apply` refuses `folder/./a`.
  const shown = whole.replace(/\/\.(?=\/+[^/])/g, "");
  return shown.startsWith("-") ? `./${shown}` : shown;
}
