// Cursors of chunks of bytes.

import { concat } from "@std/bytes/concat";
import { NOTHING } from "../host/mod.ts";
import { Cursor, deferred, END, later, refuse, WAIT } from "../shell/mod.ts";
import { borrowFrom, offering, shortcutsOf } from "./shortcuts.ts";

/** `deferred`, for a pure stage over `source` whose chunks can be lent. */
export function deferredStage<T>(source: Cursor<unknown>, make: () => Promise<Cursor<T>>): Cursor<T> {
  let lent = false;
  const offer = offering({ name: shortcutsOf(source).name, lend: () => void (lent = true) });
  return deferred(async () => {
    const inner = await make();
    if (lent) borrowFrom(inner);
    return inner;
  }, { pure: true, source, offer });
}

/** Reads a cursor as chunks of bytes on behalf of `who`. A command gives its output undecoded. */
export function chunksOf(who: string, source: Cursor<unknown>): Cursor<Uint8Array> {
  const { bare, raw, lend, file, name } = shortcutsOf(source);
  return bare?.bytes() ?? raw?.() ?? new Cursor<Uint8Array>({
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

/**
 * Reads until the first bytes are enough to judge by, or are all that there is, and then has `choose` say how to read
 * the whole. `head` is valid only during that call.
 */
export function byHead(
  source: Cursor<Uint8Array>,
  isEnough: (head: Uint8Array) => boolean,
  choose: (head: Uint8Array, whole: Cursor<Uint8Array>) => Cursor<Uint8Array>,
): Cursor<Uint8Array> {
  const { name, lend } = shortcutsOf(source);
  let head = NOTHING;
  let chosen: Cursor<Uint8Array> | undefined;
  let lent = false;
  const whole = new Cursor<Uint8Array>({
    source,
    pure: true,
    offer: offering({ name, lend }),
    next() {
      const step = head.length > 0 ? head : source.take();
      head = NOTHING;
      return step;
    },
  });
  return new Cursor<Uint8Array>({
    source,
    pure: true,
    offer: offering({ name, lend: () => void (lent = true) }),
    release: (reason) => chosen?.close(reason),
    next() {
      while (!chosen) {
        const chunk = source.take();
        if (chunk === WAIT) return WAIT;
        if (chunk !== END) head = head.length === 0 && isEnough(chunk) ? chunk : concat([head, chunk]);
        if (chunk === END || isEnough(head)) chosen = choose(head, whole);
        if (chosen && lent) borrowFrom(chosen);
      }
      const step = chosen.take();
      return step === WAIT ? later(chosen.wait()) : step;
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
