// What every edit goes through: its turn, the opening of the file, and the part that does the work.

import { hasSkipped, type Place } from "../../disk/mod.ts";
import { isDry, isMissing } from "../../host/mod.ts";
import { previewWrite } from "../../io/preview.ts";
import type { Substitution } from "../../pattern/substitute.ts";
import { arrayCursor } from "../../shell/mod.ts";
import { shownPlace } from "./destination.ts";
import { substituteWhole } from "./multiline.ts";
import { Original, type Target } from "./original.ts";
import { type Change, rewrite } from "./rewrite.ts";
import { substitute } from "./substitute.ts";
import { holdingTurn, inTurn, withFewOthers } from "./turns.ts";

/** Does the work of `inplace` and its kin. `stays` is a quick way to see that there is none. */
export function replaceIn(
  target: Target,
  substitution: Substitution,
  multiline: boolean,
  stays?: (file: Place) => boolean,
): Promise<boolean> {
  return inTurn(target.place.path, async () => {
    if (stays?.(target.place)) return false;
    const replace = multiline ? substituteWhole : substitute;
    return await withFewOthers(() => editing(target, (original) => replace(original, substitution)));
  });
}

/** Does the work of `update`. */
export function rewriteLines(target: Target, change: Change): Promise<boolean> {
  return inTurn(
    target.place.path,
    (turn) => editing(target, (original) => holdingTurn(turn, () => rewrite(original, change))),
  );
}

async function editing(target: Target, work: (original: Original) => Promise<boolean>): Promise<boolean> {
  let original: Original;
  try {
    original = new Original(target);
  } catch (error) {
    const isStale = isMissing(error) || (error instanceof Deno.errors.IsADirectory && hasSkipped());
    if (!isDry() || !isStale) throw error;
    // An action that was skipped may have been going to make the file.
    await previewWrite(shownPlace(target), "edit", arrayCursor([]));
    return true;
  }
  return await work(original);
}
