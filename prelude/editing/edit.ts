// What every edit goes through: its turn, a first look at the file, and the part that does the work.

import { isMissing } from "../../host/errors.ts";
import { onDemand } from "../../host/runtime.ts";
import { isDry } from "../../host/scope.ts";
import { previewWrite } from "../../io/preview.ts";
import type { Substitution } from "../../pattern/substitute.ts";
import { arrayCursor } from "../../shell/source.ts";
import { Original, type Target } from "./original.ts";
import { shownPlace } from "./outlet.ts";
import { type Change, rewrite } from "./rewrite.ts";
import { substitute } from "./substitute.ts";
import { holdingTurn, inTurn, type Turn } from "./turns.ts";

const wholeText = onDemand(() => import("./multiline.ts"));

/** Does the work of `inplace` and its kin. */
export function replaceIn(target: Target, substitution: Substitution, multiline: boolean): Promise<boolean> {
  return edit(
    target,
    async (original) => (multiline ? (await wholeText()).substituteWhole : substitute)(original, substitution),
  );
}

/** Does the work of `update`. */
export function rewriteLines(target: Target, change: Change): Promise<boolean> {
  return edit(target, (original, turn) => holdingTurn(turn, () => rewrite(original, change)));
}

function edit(target: Target, work: (original: Original, turn: Turn) => Promise<boolean>): Promise<boolean> {
  return inTurn(target.place.path, async (turn) => {
    let original: Original;
    try {
      original = new Original(target);
    } catch (error) {
      if (!isDry() || !isMissing(error)) throw error;
      // An action that was skipped may have been going to make the file.
      await previewWrite(shownPlace(target), "edit", arrayCursor([]));
      return true;
    }
    return await work(original, turn);
  });
}
