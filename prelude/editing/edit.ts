// What every edit goes through: its turn, the opening of the file, and the part that does the work.

import { hasSkipped, type Place } from "../../disk/mod.ts";
import { isDry, isMissing } from "../../host/mod.ts";
import { loadEncoder } from "../../io/text/encoders.ts";
import { previewWrite } from "../../io/write/preview.ts";
import type { Substitution } from "../../pattern/substitute.ts";
import { arrayCursor } from "../../shell/mod.ts";
import { shownPlace } from "./destination.ts";
import { substituteWhole } from "./multiline.ts";
import { Original, type Target } from "./original.ts";
import { placeLine } from "./place_line.ts";
import { type Change, rewrite } from "./rewrite.ts";
import { substitute } from "./substitute.ts";
import { holdingTurn, inTurn, withFewOthers } from "./turns.ts";

/** What `inplace` or one of its kin is to do. */
export interface Replacing {
  substitution: Substitution;
  multiline: boolean;
  /** Compiles the matcher alone, to find the line on which a callback has failed. */
  search: () => Substitution;
  /** A quick way to see that there is nothing to do. */
  stays?: (file: Place) => boolean;
}

/** Does the work of `inplace` and its kin. */
export function replaceIn(target: Target, { substitution, multiline, search, stays }: Replacing): Promise<boolean> {
  const replace = (original: Original): Promise<boolean> =>
    multiline ? substituteWhole(original, substitution, search) : substitute(original, substitution);
  return inTurn(
    target.place.path,
    async () => !stays?.(target.place) && await withFewOthers(() => editing(target, replace)),
  );
}

/** Does the work of `ensureLine`. */
export function ensureIn(target: Target, line: string, matches?: (line: string) => boolean): Promise<boolean> {
  const place = (original: Original): Promise<boolean> => placeLine(original, line, matches);
  return inTurn(target.place.path, () => withFewOthers(() => editing(target, place, { create: true })));
}

/** Does the work of `update`. */
export function rewriteLines(target: Target, change: Change): Promise<boolean> {
  return inTurn(
    target.place.path,
    (turn) => editing(target, (original) => holdingTurn(turn, () => rewrite(original, change))),
  );
}

async function editing(
  target: Target,
  work: (original: Original) => Promise<boolean>,
  how: { create: boolean } = { create: false },
): Promise<boolean> {
  const encode = await loadEncoder(target.settings.encoding ?? "utf-8");
  let original: Original;
  try {
    original = new Original(target, encode, how);
  } catch (error) {
    const isStale = isMissing(error) || (error instanceof Deno.errors.IsADirectory && hasSkipped());
    if (!isDry() || !isStale) throw error;
    // An action that was skipped may have been going to make the file.
    await previewWrite(shownPlace(target), "edit", arrayCursor([]));
    return true;
  }
  using opened = original;
  return !(opened.isBinary && target.skipBinary) && await work(opened);
}
