// The faster ways that a cursor of bytes or lines may offer to its reader.

import type { Word } from "../disk/mod.ts";
import type { Literals } from "../pattern/literals.ts";
import { type Cursor, lazily, type Offer } from "../shell/mod.ts";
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
