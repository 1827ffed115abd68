import { refuse } from "../../shell/checks.ts";
import { Cursor, END, type Step, WAIT } from "../../shell/cursor.ts";
import { encodeUtf8 } from "../../temp/bytes.ts";

/** What a sink of text writes as a line. */
export type Printable = string | number | bigint | boolean;

/**
 * How many lines go into one chunk. `"arrived"` takes all that can be had without waiting, and `"all"` even waits for
 * more. `"unseen"` is like `"arrived"`, unless making a line runs the user's code, which may itself print.
 */
export type Gathering = "unseen" | "arrived" | "all";

const CHUNK_CHARS = 1 << 15;

/** Gives the text of a line that was passed to `who`. */
export function textOf(who: string, item: unknown): string {
  if (typeof item === "string") return item;
  if (typeof item === "number" || typeof item === "bigint" || typeof item === "boolean") return String(item);
  const advice = item instanceof Uint8Array
    ? "bytes go to a sink of Bytes, or through Bytes.lines()"
    : "make strings with .map, or print any value with view";
  return refuse(who, "lines of text", item, advice);
}

/** Encodes lines as UTF-8, each followed by LF. With `passBytes`, a `Uint8Array` among them passes as it is. */
export function encodeLines(
  who: string,
  source: Cursor<unknown>,
  gathering: Gathering,
  passBytes: boolean = false,
): Cursor<Uint8Array> {
  const enough = gathering === "unseen" && !source.pure ? 1 : CHUNK_CHARS;
  let text = "";
  let lent = false;
  let space = new Uint8Array();
  /** What came after the gathered text, and has to wait until that has been taken. */
  let held: (() => Step<Uint8Array>) | undefined;

  function gather(): Step<Uint8Array> | undefined {
    while (text.length < enough) {
      const item = source.take();
      if (typeof item === "string") text += item + "\n";
      else if (item === WAIT || item === END || (passBytes && item instanceof Uint8Array)) {
        return item as Step<Uint8Array>;
      } else text += textOf(who, item) + "\n";
    }
  }

  function next(): Step<Uint8Array> {
    if (held) {
      const step = held();
      held = undefined;
      return step;
    }
    try {
      const step = gather();
      if (step !== undefined && (text === "" || (step === WAIT && gathering === "all"))) return step;
      if (step instanceof Uint8Array) held = () => step;
    } catch (error) {
      if (text === "") throw error;
      held = () => {
        throw error;
      };
    }
    const chunk = lent && text.length <= 2 * CHUNK_CHARS ? encodeLent(text) : encodeUtf8(text);
    text = "";
    return chunk;
  }

  function encodeLent(lines: string): Uint8Array {
    if (space.length < lines.length * 3) space = new Uint8Array(lines.length * 4);
    return encodeUtf8(lines, space);
  }

  function lend(): void {
    lent = true;
    if (passBytes) source.lend?.();
  }

  return new Cursor<Uint8Array>({ source, pure: true, next, lend });
}
