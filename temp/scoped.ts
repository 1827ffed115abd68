// Takes charge of removing a temporary, however its scope or the script ends.

import { admit, exempt, placeOf } from "../disk/mod.ts";
import { atAbruptEnd, deliverSignals, isDry, releaseAfterWork, tried } from "../host/mod.ts";
import { discard } from "./create.ts";

/**
 * A temporary file or folder. It is removed when its scope ends, and also on `exit`, an uncaught error, SIGINT,
 * SIGTERM and the closing of the terminal. Disposal never throws: what cannot be removed gets a warning on stderr.
 */
export interface TempPath extends AsyncDisposable, Disposable {
  /** Where it is. */
  readonly path: string;
  /** Leaves it in place for good, and returns its path. A dry run removes it all the same. */
  keep(): string;
}

/** A temporary file with its open handle, which is closed when the scope ends. */
export interface TempFile extends TempPath {
  /** The open file, for reading and writing. */
  readonly file: Deno.FsFile;
}

/** Creates something and takes charge of removing it. */
export function scoped<T extends { path: string; file?: Deno.FsFile }>(create: () => T): T & TempPath {
  let toRemove: string | undefined;
  let expel: (() => void) | undefined;
  const remove = (): void => {
    if (toRemove !== undefined) discard(toRemove);
    toRemove = undefined;
    expel?.();
  };
  // Listening comes first, so that no signal can fall between creating and listening.
  const release = atAbruptEnd({ now: remove });
  let made: T;
  try {
    made = exempt(create);
    toRemove = placeOf("A temporary", made.path).absolute;
    if (isDry()) expel = admit(toRemove);
  } catch (error) {
    release();
    throw error;
  }
  const closeAndRemove = (): void => {
    tried(() => made.file?.close());
    remove();
  };
  return {
    ...made,
    keep(): string {
      // A dry run leaves nothing behind.
      if (expel || isDry()) return made.path;
      toRemove = undefined;
      void releaseAfterWork(release);
      return made.path;
    },
    [Symbol.dispose](): void {
      closeAndRemove();
      void releaseAfterWork(release);
    },
    async [Symbol.asyncDispose](): Promise<void> {
      closeAndRemove();
      // A signal that came during synchronous work is lost unless it is delivered before the listeners go.
      await deliverSignals();
      release();
    },
  };
}
