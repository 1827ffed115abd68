// The faster ways that a cursor of bytes or lines may offer to its reader.

import type { Word } from "../host/gate/report.ts";
import type { Cursor, Offer } from "../shell/cursor.ts";
import { deferred, lazily } from "../shell/operators.ts";
import type { ReadSettings } from "./text/options.ts";

/** A command that was given to a sink as it is, and not as its lines. */
export interface BareCommand {
  /** How it asks to be read as text. */
  reading: ReadSettings;
  /** Its undecoded output, to be read and closed in place of its lines. */
  bytes(): Cursor<Uint8Array>;
}

/** Each is optional, and a reader may pass over any. */
export interface Shortcuts {
  /** For lines: may drop upcoming lines that do not contain `needle`. */
  skipTo?: (needle: string) => void;
  /** For a command's lines: its undecoded output, to be read instead, if no line has been read yet. */
  raw?: () => Cursor<Uint8Array> | undefined;
  /** For a command's lines: the command, if the user has not asked it for lines. */
  bare?: BareCommand;
  /** For a command's output: if a dry run will not start it, reports it with a redirection. It is then closed unread. */
  skip?: (redirection: readonly Word[]) => Promise<void> | undefined;
  /** For a command's output: the command's own description, for a dry run to print when it feeds another. */
  call?: object;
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

/** The step that lets a source of lines drop those without `needle`, if it can. */
export function skipperOf(lines: Cursor<unknown>, needle: string | undefined): (() => void) | undefined {
  const { skipTo } = shortcutsOf(lines);
  return needle && skipTo ? () => skipTo(needle) : undefined;
}

/** `lazily`, for lines that can be skipped. */
export function lazyLines(make: () => Cursor<string>): Cursor<string> {
  let inner: Shortcuts | undefined;
  return lazily(() => {
    const lines = make();
    inner = shortcutsOf(lines);
    return lines;
  }, offering({ skipTo: (needle) => inner?.skipTo?.(needle) }));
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
