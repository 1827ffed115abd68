// Where the new content of a file goes: into a draft that replaces it, or in a dry run to a preview.

import { isSpared, parentOf, type Place } from "../../disk/mod.ts";
import { attempt, writeAllSync } from "../../host/mod.ts";
import { Draft } from "../../io/write/draft.ts";
import { previewWrite } from "../../io/write/preview.ts";
import { cursorOf, ignore } from "../../shell/mod.ts";
import { withEditLock } from "./edit_lock.ts";
import type { Original, Target } from "./original.ts";

/** Takes the new content. Disposing of it before `commit` changes nothing and prints nothing. */
export interface Destination extends AsyncDisposable {
  /** May give a promise, which never rejects, to wait for before writing much more. */
  write(bytes: Uint8Array): Promise<void> | void;
  commit(): Promise<void> | void;
}

/** The path as the user gave it, unless a `cd` has changed its meaning since. */
export function shownPlace({ given, place }: Target): Place {
  return given.absolute === place.path ? given : place;
}

/** Opens the destination for a file. */
export function destinationFor(original: Original): Destination {
  const { target } = original;
  return isSpared({ targets: [target.place] }) ? previewing(original) : drafting(original);
}

function drafting(original: Original): Destination {
  const draft = new Draft(original.target.place.path, original.action);
  return {
    write: (bytes) => attempt(original.action, () => writeAllSync(draft.file, bytes)),
    commit(): void {
      // Overwriting would keep hard links together, but a crash in the middle would leave half a file.
      const keepHardLinks = false;
      const { action, status } = original;
      if (!status) return attempt(action, () => draft.commit({ keepHardLinks, exclusive: true }));
      withEditLock(parentOf(draft.path), status, action, () => {
        original.checkUntouched();
        draft.commit({ keepHardLinks });
      });
    },
    [Symbol.asyncDispose]: () => draft[Symbol.asyncDispose](),
  };
}

function previewing({ target, status }: Original): Destination {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  const shown = previewWrite(shownPlace(target), status ? "edit" : "write", cursorOf("An edit", readable));
  const ended = shown.catch(ignore);
  return {
    write: (bytes) => writer.write(bytes).catch(ignore),
    async commit(): Promise<void> {
      await writer.close().catch(ignore);
      await shown;
    },
    async [Symbol.asyncDispose](): Promise<void> {
      await writer.abort().catch(ignore);
      await ended;
    },
  };
}
