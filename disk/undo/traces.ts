// Remembers how a transaction left each file that it wrote, so that a change by anybody else shows.

import { DryRunStopped } from "../../host/mod.ts";
import { inodeOf } from "../identity.ts";

/** What a transaction knows of one file, link or folder, under all its names. */
export interface Trace {
  /** Whether the transaction made it. Then there is no old version to keep, and undoing may remove it. */
  readonly isNew: boolean;
  /** Which steps have been noted for it, and need not be noted again. */
  hasTimes?: boolean;
  hasLength?: boolean;
  hasContent?: boolean;
  fingerprint?: string;
}

/** The size of a file, unless a dry run does not know it. */
export function sizeOf(status: Deno.FileInfo): number | undefined {
  return ifKnown(() => status.size);
}

/** Runs a look-up, and gives `undefined` if only the real run could answer it. */
export function ifKnown<T>(lookUp: () => T): T | undefined {
  try {
    return lookUp();
  } catch (error) {
    if (!(error instanceof DryRunStopped)) throw error;
  }
}

/** A text that outlasts a renaming, but not a write. What a folder holds is judged entry by entry. */
function fingerprintOf(status: Deno.FileInfo): string {
  return status.isDirectory ? inodeOf(status) : `${inodeOf(status)} ${sizeOf(status)} ${status.mtime?.getTime()}`;
}

/** The traces of one transaction. */
export class Traces {
  readonly #byFingerprint = new Map<string, Trace>();

  /** The trace of a file, if that is still as the transaction left it. */
  of(status: Deno.FileInfo): Trace | undefined {
    return this.#byFingerprint.get(fingerprintOf(status));
  }

  /** Whether the transaction made a file, and nobody else has written to it. */
  isOwn(status: Deno.FileInfo): boolean {
    return this.of(status)?.isNew === true;
  }

  /** The same, except for a folder. Such a file never has to come back, while a folder may have held an original. */
  isOwnFile(status: Deno.FileInfo): boolean {
    return !status.isDirectory && this.isOwn(status);
  }

  /** Notes how a file is now. */
  update(trace: Trace, status: Deno.FileInfo): Trace {
    this.forget(trace);
    this.#byFingerprint.set(trace.fingerprint = fingerprintOf(status), trace);
    return trace;
  }

  /** Notes a file that the transaction has just made. */
  addNew(status: Deno.FileInfo): void {
    this.update({ isNew: true }, status);
  }

  /** Drops the trace of a file that is gone, since the system may give its inode to another. */
  forget(trace: Trace | undefined): void {
    if (trace && this.#byFingerprint.get(trace.fingerprint!) === trace) this.#byFingerprint.delete(trace.fingerprint!);
  }
}
