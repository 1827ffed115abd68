// Most files of a tree are small and hold no match. These functions read one without setting up a reader.

import { disk, type Place } from "../../disk/mod.ts";
import { SAMPLE_BYTES } from "../text/encodings.ts";
import type { ReadSettings } from "../text/options.ts";

const SMALL_BYTES = 1 << 16;

let space: Uint8Array | undefined;
let decoder: TextDecoder | undefined;

/** The whole of a regular file, if it is small. The bytes are valid until the next call. `size` saves a read, if known. */
export function smallFile(path: string, size?: number): Uint8Array | undefined {
  if (size !== undefined && size >= SMALL_BYTES) return undefined;
  space ??= new Uint8Array(SMALL_BYTES);
  const file = disk().open(path);
  try {
    const length = file.readSync(space) ?? 0;
    // Files under /proc have content but no size, and give it in parts.
    const isAll = length < SMALL_BYTES && (length === size || file.readSync(space.subarray(length)) === null);
    return isAll ? space.subarray(0, length) : undefined;
  } finally {
    file.close();
  }
}

/** The text of a file's bytes, without a byte order mark, if they are UTF-8 that no reader would complain of. */
export function plainText(bytes: Uint8Array, settings: ReadSettings): string | undefined {
  if ((settings.encoding ?? "utf-8") !== "utf-8" || bytes.length > settings.maxLineLength) return undefined;
  const text = (decoder ??= new TextDecoder()).decode(bytes);
  // UTF-16 shows itself by a mark that is not valid UTF-8, or by early NULs.
  return text.includes("\ufffd") || text.slice(0, SAMPLE_BYTES).includes("\0") ? undefined : text;
}

/** The `plainText` of a small regular file. Any failure is left for a proper reader to meet. */
export function smallText(place: Place, settings: ReadSettings): string | undefined {
  try {
    const { path } = place;
    const { isFile, size } = disk().stat(path);
    // A file with no size may be one of the kernel's, which must not be read twice.
    const bytes = isFile && size > 0 ? smallFile(path, size) : undefined;
    return bytes && plainText(bytes, settings);
  } catch {
    return undefined;
  }
}
