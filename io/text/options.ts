// The options for reading bytes as text.

import { checkCount, checkOptions, refuse } from "../../shell/mod.ts";

/** How bytes are read as text. */
export interface ReadOptions {
  /** Any `TextDecoder` label, such as `"windows-1252"`. A byte order mark overrides it. Default: UTF-8. */
  encoding?: string;
  /**
   * What becomes of a byte that is not valid: `"keep"` carries it as a lone surrogate that is written back as the same
   * byte, `"replace"` gives U+FFFD, and `"throw"` fails. The default keeps it, with one warning on stderr. Only UTF-8
   * can keep bytes; in any other encoding they throw unless they are replaced.
   */
  onInvalid?: "keep" | "replace" | "throw";
  /** The most characters (UTF-16 code units) in a line. A longer one is an error. Default: 64 MiB. */
  maxLineLength?: number;
}

/** Checked `ReadOptions`. */
export interface ReadSettings {
  /** The encoding's own name, if one was given. */
  encoding: string | undefined;
  onInvalid: "keep" | "replace" | "throw" | "warn";
  maxLineLength: number;
}

/** The names in `ReadOptions`. */
export const READ_OPTIONS: readonly (keyof ReadOptions)[] = ["encoding", "onInvalid", "maxLineLength"];

/** How text is read when no option is given. */
export const USUAL_READING: ReadSettings = { encoding: undefined, onInvalid: "warn", maxLineLength: 64 * 1024 * 1024 };

/** Checks the reading options that were passed to `who`. `known` lists every option that `who` has. */
export function readSettings(who: string, options: ReadOptions, known: readonly string[] = READ_OPTIONS): ReadSettings {
  checkOptions(who, options, known);
  const { encoding, onInvalid, maxLineLength = USUAL_READING.maxLineLength } = options;
  checkCount(`The maxLineLength of ${who}`, maxLineLength, 1);
  if (onInvalid !== undefined && !["keep", "replace", "throw"].includes(onInvalid)) {
    refuse(`The onInvalid of ${who}`, '"keep", "replace" or "throw"', onInvalid);
  }
  return {
    encoding: encoding === undefined ? undefined : nameOf(who, encoding),
    onInvalid: onInvalid ?? USUAL_READING.onInvalid,
    maxLineLength,
  };
}

function nameOf(who: string, label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return refuse(`The encoding of ${who}`, 'a TextDecoder label, such as "windows-1252" or "utf-16le"', label);
  }
}
