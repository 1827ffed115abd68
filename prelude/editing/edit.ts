// What every edit goes through: its turn, the opening of the file, and the part that does the work.

import { act, type Action, peek, type Place, statusIfAny, writing } from "../../disk/mod.ts";
import { loadEncoder } from "../../io/text/encoders.ts";
import type { Substitution } from "../../pattern/substitute.ts";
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
  // The path is shown as the user gave it, unless a `cd` has changed its meaning since.
  const shown = target.given.absolute === target.place.path ? target.given : target.place;
  const isNew = how.create && peek(shown.path, () => statusIfAny(shown.path) === undefined);
  const action: Action = isNew
    ? writing(shown, "replace")
    : { command: () => ["patch", shown], target: shown, leaves: "file", writes: "edit" };
  const hasChanged = await act(action, async () => {
    using original = new Original(target, encode, how);
    return !(original.isBinary && target.skipBinary) && await work(original);
  });
  return hasChanged ?? true;
}
