// What `rehearse` takes and gives.

/** A file of a rehearsal: its text or bytes, those with a mode, or a symbolic link. */
export type RehearsalFile = string | Uint8Array | { content?: string | Uint8Array; mode?: number } | { link: string };

/** All that exists in a rehearsal. */
export interface RehearsalWorld {
  /** Files by their paths, which start at the working folder. A final slash makes a folder. */
  files?: Readonly<Record<string, RehearsalFile>>;
  /** A real folder that lies beneath `files` as the working folder. It is only read. */
  from?: string | URL;
}

/** How a rehearsal went. */
export interface Rehearsal<T> {
  /** What the function gave, unless the script ended before that. */
  value: T | undefined;
  /** Every file at the end, in sorted order. One outside the working folder has its absolute path. */
  files: Record<string, string | Uint8Array | { link: string }>;
}
