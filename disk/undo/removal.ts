// Removes an entry so that it can come back.

import { BAD_NAME } from "../listing.ts";
import { join } from "../path.ts";
import { disk } from "../present.ts";
import type { Keeper } from "./keeper.ts";
import { statusAt } from "./locate.ts";

/** A tree that cannot be moved away whole goes entry by entry, with a yield after each. */
export function* removing(keeper: Keeper, path: string, recursive: boolean): Generator<void> {
  const remove = (): void => disk().remove(path);
  const status = statusAt(path);
  if (!status || (status.isDirectory && !recursive && [...disk().readDir(path)].length > 0)) return remove();
  keeper.checkMovable(path);
  if (!keeper.traces.isOwnFile(status) && keeper.moveAway(path, status)) return;
  if (status.isDirectory && recursive) {
    for (const { name } of [...disk().readDir(path)]) {
      if (name.includes("\ufffd") && !statusAt(join(path, name))) {
        throw new Error(`an entry cannot be kept: ${BAD_NAME}`);
      }
      yield* removing(keeper, join(path, name), true);
      yield;
    }
  }
  keeper.dropping(path, status, remove);
}
