// What every edit goes through: its turn, the opening of the file, and the part that does the work.

import { isMissing } from "../../host/errors.ts";
import type { Place } from "../../host/place.ts";
import { onDemand } from "../../host/runtime.ts";
import { isDry } from "../../host/scope.ts";
import { previewWrite } from "../../io/preview.ts";
import type { Substitution } from "../../pattern/substitute.ts";
import { arrayCursor } from "../../shell/source.ts";
import { Original, type Target } from "./original.ts";
import { shownPlace } from "./outlet.ts";
import { type Change, rewrite } from "./rewrite.ts";
import { substitute } from "./substitute.ts";
import { amongFew, holdingTurn, inTurn } from "./turns.ts";

const wholeText = onDemand(() => import("./multiline.ts"));

/** Does the work of `inplace` and its kin. `stays` is a quick way to see that there is none. */
export function replaceIn(
  target: Target,
  substitution: Substitution,
  multiline: boolean,
  stays?: (file: Place) => boolean,
): Promise<boolean> {
  return inTurn(target.place.path, async () => {
    if (stays?.(target.place)) return false;
    const replace = multiline ? (await wholeText()).substituteWhole : substitute;
    return await amongFew(() => editing(target, (original) => replace(original, substitution)));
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
    if (!isDry() || !isMissing(error)) throw error;
    // An action that was skipped may have been going to make the file.
    await previewWrite(shownPlace(target), "edit", arrayCursor([]));
    return true;
  }
  return await work(original);
}
