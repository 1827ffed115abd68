import { refuse } from "../shell/checks.ts";
import { Cursor, END, WAIT } from "../shell/cursor.ts";
import { offering, shortcutsOf } from "./shortcuts.ts";

/** Reads a cursor as chunks of bytes on behalf of `who`. A command gives its output undecoded. */
export function chunksOf(who: string, source: Cursor<unknown>): Cursor<Uint8Array> {
  const { raw, lend, file, name } = shortcutsOf(source);
  return raw?.() ?? new Cursor<Uint8Array>({
    source,
    pure: true,
    offer: offering({ lend, file, name }),
    next() {
      const item = source.take();
      if (item instanceof Uint8Array || item === WAIT || item === END) return item as Uint8Array;
      const advice = typeof item === "string"
        ? "pipe text through Bytes.unlines() or Bytes.fromUTF8() first"
        : undefined;
      return refuse(who, "chunks of bytes (Uint8Array)", item, advice);
    },
  });
}

/** The size of a chunk that the library makes. */
export const CHUNK_BYTES = 1 << 16;

/** Reads `size` bytes at a time into a buffer, and gives chunks that are safe to keep unless they were only lent. */
export class ChunkBuffer {
  #lending = false;
  #buffer?: Uint8Array;

  constructor(readonly size: number) {}

  /** For a cursor's `lend`. */
  readonly lend = (): void => void (this.#lending = true);

  /** Where to put the next bytes. */
  get space(): Uint8Array {
    return this.#buffer ??= new Uint8Array(this.size);
  }

  /** The chunk made of the first `length` bytes in `space`. */
  chunk(length: number): Uint8Array {
    const { space } = this;
    if (this.#lending) return space.subarray(0, length);
    if (length < space.length) return space.slice(0, length);
    this.#buffer = undefined;
    return space;
  }
}
