import { checkCount, checkOptions, refuse } from "../../shell/checks.ts";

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

/** Checks the reading options that were passed to `who`. `known` lists every option that `who` has. */
export function readSettings(who: string, options: ReadOptions, known: readonly string[] = READ_OPTIONS): ReadSettings {
  checkOptions(who, options, known);
  const { encoding, onInvalid, maxLineLength = 64 * 1024 * 1024 } = options;
  checkCount(`The maxLineLength of ${who}`, maxLineLength, 1);
  if (onInvalid !== undefined && !["keep", "replace", "throw"].includes(onInvalid)) {
    refuse(`The onInvalid of ${who}`, '"keep", "replace" or "throw"', onInvalid);
  }
  return {
    encoding: encoding === undefined ? undefined : nameOf(who, encoding),
    onInvalid: onInvalid ?? "warn",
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

/** Where bytes come from. */
export interface Origin {
  /** What messages call it. */
  name: string;
  /** Whether to look out for UTF-16 without a byte order mark, which holds text back until its first line is whole. */
  sniff: boolean;
  /** Whether another reader may go on where this one stops, so that no line may be dropped ahead of need. */
  shared?: boolean;
  /** Whether each line's number is wanted, even where others are dropped. */
  numbered?: boolean;
}

/** The most bytes whose lines can be dropped at once. */
export const SIFT_BYTES = 1 << 18;
