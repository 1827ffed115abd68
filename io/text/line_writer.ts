import { encodeUtf8, isSecret, NOTHING } from "../../host/mod.ts";
import { Cursor, END, refuse, type Step, WAIT } from "../../shell/mod.ts";
import { CHUNK_BYTES } from "../chunks.ts";
import { borrowFrom, offering } from "../shortcuts.ts";

/** What a sink of text writes as a line. */
export type Printable = string | number | bigint | boolean;

/**
 * How many lines go into one chunk. `"arrived"` takes all that can be had without waiting, and `"all"` even waits for
 * more. `"unseen"` gathers only where nobody could notice: if making a line runs the user's code, which may itself
 * print, each line is a chunk of its own.
 */
export type Gathering = "unseen" | "arrived" | "all";

/** Text is encoded in small steps, because V8 grows its heap by how much survives each garbage collection. */
const TEXT_CHARS = 1 << 12;

/** Gives the text of a line that was passed to `who`. */
export function textOf(who: string, item: unknown): string {
  if (typeof item === "string") return item;
  if (typeof item === "number" || typeof item === "bigint" || typeof item === "boolean") return String(item);
  const advice = item instanceof Uint8Array
    ? "bytes go to a sink of Bytes, or through Bytes.lines()"
    : isSecret(item)
    ? "a secret can be the whole of a stdin, as in secret(`${user}\\n${password}\\n`)"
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
  return lineEncoder(who, source, gathering, passBytes).chunks;
}

/** The chunks of `encodeLines`, and a way to take the lines gathered so far while the source is making the next. */
export function lineEncoder(
  who: string,
  source: Cursor<unknown>,
  gathering: Gathering,
  passBytes: boolean = false,
): { chunks: Cursor<Uint8Array>; takeGathered(): Uint8Array } {
  const oneAtATime = gathering === "unseen" && !source.pure;
  let text = "";
  let space = NOTHING;
  let filled = 0;
  let lent = false;
  /** What came after the gathered lines, and has to wait until those have been taken. */
  let held: (() => Step<Uint8Array>) | undefined;

  function store(): void {
    const needed = filled + 3 * text.length;
    if (needed > space.length) {
      const larger = new Uint8Array(2 * needed);
      larger.set(space.subarray(0, filled));
      space = larger;
    }
    filled += encodeUtf8(text, filled === 0 ? space : space.subarray(filled)).length;
    text = "";
  }

  function gather(): Step<Uint8Array> | undefined {
    do {
      const item = source.take();
      if (typeof item === "string") text += item + "\n";
      else if (item === WAIT || item === END || (passBytes && item instanceof Uint8Array)) {
        return item as Step<Uint8Array>;
      } else text += textOf(who, item) + "\n";
      if (text.length >= TEXT_CHARS) store();
    } while (filled < CHUNK_BYTES && !oneAtATime);
  }

  function next(): Step<Uint8Array> {
    if (held) {
      const step = held();
      held = undefined;
      return step;
    }
    try {
      const step = gather();
      if (step !== undefined && (filled + text.length === 0 || (step === WAIT && gathering === "all"))) return step;
      if (step instanceof Uint8Array) held = () => step;
    } catch (error) {
      if (filled + text.length === 0) throw error;
      held = () => {
        throw error;
      };
    }
    return takeGathered();
  }

  function takeGathered(): Uint8Array {
    if (filled + text.length === 0) return NOTHING;
    store();
    const chunk = lent ? space.subarray(0, filled) : space.slice(0, filled);
    filled = 0;
    return chunk;
  }

  function lend(): void {
    lent = true;
    if (passBytes) borrowFrom(source);
  }

  return { chunks: new Cursor<Uint8Array>({ source, pure: true, next, offer: offering({ lend }) }), takeGathered };
}
