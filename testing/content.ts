// Text or bytes, as a world gives them for files, downloads and stdin.

import { encodeUtf8 } from "../host/mod.ts";

/** Whether a value is text or bytes. */
export function isContent(value: unknown): value is string | Uint8Array {
  return typeof value === "string" || value instanceof Uint8Array;
}

/** Text as UTF-8, or the bytes themselves. */
export function bytesOf(content: string | Uint8Array): Uint8Array {
  return typeof content === "string" ? encodeUtf8(content) : content;
}
