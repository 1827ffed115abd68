// Lets a transaction hear of each change that is made through an open file.

import { writeAllSync } from "../../host/mod.ts";

/** What a change does to a file. */
export type FileChange = "append" | "overwrite" | "times";

/** Whoever watches a file. */
export interface Watcher {
  /** Makes a change by calling `change`, or refuses it by throwing. */
  around<T>(kind: FileChange, change: () => T): T;
  closed(): void;
}

/**
 * Sends the changes to an open regular file through a watcher. The file stays the same object, since scripts are
 * promised a `Deno.FsFile`. Each change becomes synchronous, so that none can be under way while it is undone.
 */
export function watch(file: Deno.FsFile, appends: boolean, watcher: Watcher): Deno.FsFile {
  const { writeSync, truncateSync, utimeSync, close, [Symbol.dispose]: dispose } = file;
  let writable: WritableStream<Uint8Array> | undefined;
  const methods: Partial<Deno.FsFile> = {
    writeSync: (bytes) => watcher.around(appends ? "append" : "overwrite", () => writeSync.call(file, bytes)),
    truncateSync: (length) => watcher.around("overwrite", () => truncateSync.call(file, length)),
    utimeSync: (atime, mtime) => watcher.around("times", () => utimeSync.call(file, atime, mtime)),
    write: (bytes) => Promise.try(() => file.writeSync(bytes)),
    truncate: (length) => Promise.try(() => file.truncateSync(length)),
    utime: (atime, mtime) => Promise.try(() => file.utimeSync(atime, mtime)),
    close: () => (watcher.closed(), close.call(file)),
    [Symbol.dispose]: () => (watcher.closed(), dispose.call(file)),
  };
  return Object.defineProperty(Object.assign(file, methods), "writable", {
    configurable: true,
    get: () => writable ??= writableOf(file),
  });
}

/** Like Deno's own stream, which would write past the watcher. It closes the file however it ends. */
function writableOf(file: Deno.FsFile): WritableStream<Uint8Array> {
  const close = (): void => file[Symbol.dispose]();
  const write = (bytes: Uint8Array): void => {
    try {
      writeAllSync(file, bytes);
    } catch (error) {
      close();
      throw error;
    }
  };
  return new WritableStream({ write, close, abort: close });
}
