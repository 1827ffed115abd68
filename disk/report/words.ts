// Spells an action as the shell command that would do it in the script's own working directory.

import { mask, quoteVisibly, tell, tried, world } from "../../host/mod.ts";
import { join } from "../path.ts";
import { Place } from "../place.ts";
import { visibleStatus } from "../status.ts";

/** A part of a shell command: a path, a word that is quoted as needed, or syntax that is not. */
export type Word = Place | string | { syntax: string };

/** Prints a line that stands for no change to the disk, such as that of a skipped command. */
export function report(command: readonly Word[]): void {
  tell(spell(command));
}

/** The text of a command. */
export function spell(command: readonly Word[]): string {
  return command.map(spellWord).join(" ");
}

function spellWord(word: Word, index: number): string {
  if (word instanceof Place) return spellWord(shownPath(word), index);
  return typeof word === "string" ? quoteVisibly(mask(word), index) : word.syntax;
}

/** `-T` if a folder is at the place, or else `ln`, `cp` and `mv` would work inside that. */
export function notInside({ path }: Place): string[] {
  return visibleStatus(path)?.isDirectory ? ["-T"] : [];
}

/** A path as seen from the script's own working directory, in a form that no program takes for an option. */
export function shownPath({ given, folder, path }: Place): string {
  let start = "";
  if (folder !== undefined) tried(() => start = join(world().cwd(), ""));
  const whole = folder === undefined ? given : path.startsWith(start) ? path.slice(start.length) : path;
  // A walk of "." gives paths such as `./a`, and `git apply` refuses `folder/./a`.
  const shown = whole.replace(/\/\.(?=\/+[^/])/g, "");
  return shown.startsWith("-") ? `./${shown}` : shown;
}
