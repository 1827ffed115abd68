// Cursors of chunks, and the faster ways that a cursor of bytes or lines may offer to its reader.

import { concat } from "@std/bytes/concat";
import type { Word } from "../disk/mod.ts";
import { NOTHING } from "../host/mod.ts";
import type { Literals } from "../pattern/literals.ts";
import { Cursor, deferred, END, later, lazily, type Offer, refuse, WAIT } from "../shell/mod.ts";
import type { ReadSettings } from "./text/options.ts";

/** A command that was given to a sink as it is, and not as its lines. */
interface BareCommand {
  /** How it asks to be read as text. */
  reading: ReadSettings;
  /** Its undecoded output, to be read and closed in place of its lines. */
  bytes(): Cursor<Uint8Array>;
}

/** Each is optional, and a reader may pass over any. */
export interface Shortcuts {
  /** For lines: learns that those with none of the texts may be dropped from now on. */
  skipTo?: (literals: Literals) => void;
  /** For lines: learns that they are only counted, and may be dropped. The result tells at the end how many were. */
  countOnly?: () => () => number;
  /** For a command's lines: its undecoded output, to be read instead, if no line has been read yet. */
  raw?: () => Cursor<Uint8Array> | undefined;
  /** For a command's lines: the command, if the user has not asked it for lines. */
  bare?: BareCommand;
  /** For a command's output: if a dry run will not start it, reports it with a redirection. It is closed unread. */
  skip?: (redirection: readonly Word[]) => Promise<void> | undefined;
  /** For a command's output: the command's own description, for a dry run to print when it feeds another. */
  call?: object;
  /** For paths: whether the latest was listed as a regular file, so that nobody need ask again. */
  isRegular?: () => boolean;
  /** For bytes: learns that the reader never touches a chunk after asking for the next, so its buffer can be reused. */
  lend?: () => void;
  /** For bytes: the path of the file that they are, if none has been read yet. */
  file?: () => string | undefined;
  /** For bytes: what a message should call their origin. */
  name?: string;
}

const kind = Symbol("shortcuts");
const NONE: Shortcuts = {};

/** Makes the `offer` of a cursor. */
export function offering(shortcuts: Shortcuts): Offer {
  return { ...shortcuts, kind };
}

/** The shortcuts that a cursor offers. */
export function shortcutsOf({ offer }: Cursor<unknown>): Shortcuts {
  return offer?.kind === kind ? offer as Shortcuts : NONE;
}

/** Tells a cursor that its reader keeps no chunk. */
export function borrowFrom(source: Cursor<unknown>): void {
  shortcutsOf(source).lend?.();
}

/** Tells a source of lines that its reader wants only those with one of some texts, if any are known. */
export function narrow(lines: Cursor<unknown>, literals: Literals | undefined): void {
  if (literals) shortcutsOf(lines).skipTo?.(literals);
}

/** `lazily`, for lines that can be skipped. */
export function lazyLines(make: () => Cursor<string>): Cursor<string> {
  let wanted: Literals | undefined;
  let lines: Cursor<string> | undefined;
  const skipTo = (literals: Literals): void => lines ? narrow(lines, literals) : void (wanted = literals);
  return lazily(() => {
    narrow(lines = make(), wanted);
    return lines;
  }, offering({ skipTo }));
}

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
