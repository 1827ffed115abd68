// The script's end of a child's stdin.

import type { OpenPipe } from "../../disk/mod.ts";
import { cancellableStdinOf } from "../../host/deno/child_stdin.ts";
import { ignore } from "../../shell/mod.ts";

/** The writing end of a child's stdin. */
export interface StdinPipe {
  /** Whether the stage before writes to it by itself. */
  readonly isShared?: boolean;
  write(chunk: Uint8Array): Promise<void>;
  /** Closes the pipe, without waiting for a pending write. */
  close(): void;
  /** Learns that the source has failed, and tells whether the child can do without the rest. */
  tolerates?(error: unknown): boolean;
}

/** Takes over the stdin of the child that was started last. */
export function stdinPipe(child: Deno.ChildProcess): StdinPipe {
  const cancellable = cancellableStdinOf(child);
  if (cancellable) return cancellable;
  const writer = child.stdin.getWriter();
  return { write: (chunk) => writer.write(chunk), close: () => void writer.close().catch(ignore) };
}

/** Stands for a pipe that the stage before writes to by itself. */
export function sharedPipe(pipe: OpenPipe): StdinPipe {
  return {
    isShared: true,
    write: () => Promise.reject(new Error("The script does not write here")),
    close: pipe.closeWriter,
  };
}
