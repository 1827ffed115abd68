// What a dry run compares: the content of a file, up to a bounded size.

import { ifPresent, isGranted } from "../../host/mod.ts";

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
    if (!isGranted({ name: "read", path })) return "unknown";
    const info = ifPresent(() => Deno.statSync(path));
    if (!info) return "missing";
    if (!info.isFile) return "unknown";
    if (info.size > MOST_BYTES) return { size: info.size };
    using file = Deno.openSync(path);
    const bytes = new Uint8Array(info.size);
    let size = 0;
    for (let length; size < bytes.length && (length = file.readSync(bytes.subarray(size)));) size += length;
    return { size, bytes: bytes.subarray(0, size) };
  } catch {
    return "unknown";
  }
}
