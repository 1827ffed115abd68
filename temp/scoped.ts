// Takes charge of removing a temporary, however its scope or the script ends.

import { disk } from "../disk/mod.ts";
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

/**
 * Has `create` make something at an absolute path, and takes charge of removing it. With `target`, it is a hidden file
 * that serves a change to that.
 */
export function scoped<T extends { path: string; file?: Deno.FsFile }>(
  path: string,
  create: () => T,
  target?: string,
): T & TempPath {
  const claim = disk().claim(path, target);
  let isOurs = false;
  const remove = (): void => {
    if (isOurs) discard(path, claim.discard);
    isOurs = false;
  };
  // Listening comes first, so that no signal can fall between creating and listening.
  const release = claim.isReal ? atAbruptEnd({ now: remove }) : undefined;
  let made: T;
  try {
    made = create();
    isOurs = true;
  } catch (error) {
    release?.();
    throw error;
  }
  const wasDry = isDry();
  const closeAndRemove = (): void => {
    tried(() => made.file?.close());
    remove();
  };
  return {
    ...made,
    keep(): string {
      // A dry run leaves nothing behind, not even a temporary that was made before it.
      if ((isDry() && !wasDry) || !claim.keep()) return made.path;
      isOurs = false;
      if (release) void releaseAfterWork(release);
      return made.path;
    },
    [Symbol.dispose](): void {
      closeAndRemove();
      if (release) void releaseAfterWork(release);
    },
    async [Symbol.asyncDispose](): Promise<void> {
      closeAndRemove();
      if (!release) return;
      // A signal that came during synchronous work is lost unless it is delivered before the listeners go.
      await deliverSignals();
      release();
    },
  };
}
