// What a dry run compares: the content of a file, up to a bounded size.

import { readWhole } from "../file_bytes.ts";
import { disk } from "../present.ts";
import { statusIfAny } from "../status.ts";

/** The most bytes that are compared. */
export const MOST_BYTES = 1 << 22;

/** Some bytes, or only their number if there are too many. */
export interface Content {
  size: number;
  bytes?: Uint8Array;
  /** Whether the source had not ended at `size`. */
  unfinished?: boolean;
}

/** What a regular file holds. Whatever else is at the path, or may not be read, is never opened. */
export function contentAt(path: string): Content | "missing" | "unknown" {
  try {
    if (!disk().may("read", path)) return "unknown";
    const info = statusIfAny(path);
    if (!info) return "missing";
    if (!info.isFile) return "unknown";
    if (info.size > MOST_BYTES) return { size: info.size };
    const bytes = readWhole(disk(), path);
    return { size: bytes.length, bytes };
  } catch {
    return "unknown";
  }
}
