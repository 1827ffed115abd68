// What the editing functions share: their options, and the way to the code that edits.

import type { Place } from "../../disk/mod.ts";
import { blame, onDemand, siteOfCaller } from "../../host/mod.ts";
import { READ_OPTIONS, type ReadOptions, readSettings } from "../../io/text/options.ts";
import { checkFlag, type Hints } from "../../shell/mod.ts";
import type { Target } from "./original.ts";

const editor = onDemand(() => import("./edit.ts"));

/** Options of every function that edits a file. */
export interface EditOptions extends ReadOptions {
  /**
   * `true` leaves a binary file alone, as `grepFiles` does, and `false` edits it like any other. By default it is edited
   * with a warning.
   */
  skipBinary?: boolean;
}

/** The names in `EditOptions`. */
export const EDIT_OPTIONS: readonly (keyof EditOptions)[] = [...READ_OPTIONS, "skipBinary"];

/** What to write in place of the options of other tools. */
export const EDIT_HINTS: Hints = {
  backup: "cp the file first",
  dry: "call it inside within({ dryRun: true }, …)",
  dryRun: "call it inside within({ dryRun: true }, …)",
  global: "inplace always replaces every match",
  ignoreCase: "give a RegExp with the flag i",
};

/** Checked `EditOptions`. */
export type EditSettings = Pick<Target, "settings" | "skipBinary">;

/** Checks the options that were passed to `who`. `known` lists every option that `who` has. */
export function editSettings(who: string, options: EditOptions, known: readonly string[]): EditSettings {
  checkFlag(`The skipBinary of ${who}`, options.skipBinary);
  return { settings: readSettings(who, options, known), skipBinary: options.skipBinary };
}

let pending = 0;

/** Whether any edit has been called and has not ended. */
export function isEditPending(): boolean {
  return pending > 0;
}

/** Loads the editor and has it work on a file. The edit may have to wait its turn, so the path is made absolute now. */
export async function startEdit(
  given: Place,
  how: EditSettings,
  work: (editor: typeof import("./edit.ts"), target: Target) => Promise<boolean>,
): Promise<boolean> {
  const target = { given, name: `${given}`, place: given.at(given.absolute), ...how };
  const site = siteOfCaller();
  pending++;
  try {
    return await work(await editor(), target);
  } catch (error) {
    throw blame(error, site);
  } finally {
    pending--;
  }
}
