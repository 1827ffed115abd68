// Stages between bytes and text.

import { encodeUtf8, failure } from "../host/mod.ts";
import { chunksOf } from "../io/chunks.ts";
import { borrowFrom, shortcutsOf } from "../io/shortcuts.ts";
import { codecFor } from "../io/text/codecs.ts";
import { LineReader } from "../io/text/line_reader.ts";
import { encodeLines, type Printable } from "../io/text/line_writer.ts";
import { type ReadOptions, readSettings } from "../io/text/options.ts";
import { checkArity, checkString, Cursor, END, stage, WAIT } from "../shell/mod.ts";

/**
 * Splits bytes into lines, by the same rules as `input`.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Bytes, grep } from "@terrapin/shell";
 *
 * await Bytes.input("app.log.gz").pipe(Bytes.decompress(), Bytes.lines(), grep("ERROR")).count();
 * ```
 */
export function lines(options: ReadOptions = {}): TransformStream<Uint8Array, string> {
  return stage<Uint8Array, string>("Bytes.lines", arguments, () => {
    checkArity("Bytes.lines", arguments, 1);
    const settings = readSettings("Bytes.lines", options);
    return (source) => {
      const origin = { name: shortcutsOf(source).name ?? "the input of Bytes.lines", sniff: true };
      return new LineReader(settings, origin).over(chunksOf("Bytes.lines", source));
    };
  });
}

/**
 * Encodes lines as UTF-8, each followed by LF. A chunk may hold many lines.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Bytes, lstree } from "@terrapin/shell";
 *
 * await Bytes.output("index.gz", lstree(".").pipe(Bytes.unlines(), Bytes.compress()));
 * ```
 */
export function unlines(): TransformStream<Printable, Uint8Array<ArrayBuffer>> {
  return stage<Printable, Uint8Array>("Bytes.unlines", arguments, () => {
    checkArity("Bytes.unlines", arguments, 0);
    return (source) => encodeLines("Bytes.unlines", source, "unseen");
  }) as TransformStream<Printable, Uint8Array<ArrayBuffer>>;
}

/**
 * Encodes pieces of text as UTF-8, and adds no line endings.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Bytes, lstree } from "@terrapin/shell";
 *
 * await Bytes.stdout(lstree(".").map((path) => `${path}\0`).pipe(Bytes.fromUTF8()));
 * ```
 */
export function fromUTF8(): TransformStream<string, Uint8Array<ArrayBuffer>> {
  return stage<string, Uint8Array>("Bytes.fromUTF8", arguments, () => {
    checkArity("Bytes.fromUTF8", arguments, 0);
    return encoded;
  }) as TransformStream<string, Uint8Array<ArrayBuffer>>;
}

function encoded(source: Cursor<string>): Cursor<Uint8Array> {
  /** The first half of a character whose second half is in the next piece. */
  let half = "";
  return new Cursor<Uint8Array>({
    source,
    pure: true,
    next() {
      for (;;) {
        const piece = source.take();
        if (piece === WAIT || (piece === END && half === "")) return piece;
        if (piece !== END) checkString("Bytes.fromUTF8", piece, "strings");
        const text = piece === END ? half : half + piece;
        half = piece !== END && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
        if (text !== half) return encodeUtf8(text.slice(0, text.length - half.length));
      }
    },
  });
}

/**
 * Decodes UTF-8 into pieces of text, and throws at the first invalid byte. A byte order mark stays in the text.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Bytes, toLines } from "@terrapin/shell";
 *
 * const lines = Bytes.input("notes.txt").pipe(Bytes.toUTF8(), toLines());
 * ```
 */
export function toUTF8(): TransformStream<Uint8Array, string> {
  return stage<Uint8Array, string>("Bytes.toUTF8", arguments, () => {
    checkArity("Bytes.toUTF8", arguments, 0, "Bytes.lines({ encoding }) reads other encodings");
    return (source) => decoded(chunksOf("Bytes.toUTF8", source));
  });
}

function decoded(source: Cursor<Uint8Array>): Cursor<string> {
  const codec = codecFor("utf-8", false);
  let offset = 0;
  let fault: Error | undefined;
  borrowFrom(source);
  return new Cursor<string>({
    source,
    pure: true,
    next() {
      while (!fault) {
        const chunk = source.take();
        if (chunk === WAIT || (chunk === END && codec.held.length === 0)) return chunk;
        const start = offset - codec.held.length;
        const { text, faultAt } = codec.decode(chunk === END ? new Uint8Array() : chunk, chunk === END);
        if (chunk !== END) offset += chunk.length;
        const good = faultAt < 0 ? text : text.slice(0, faultAt);
        if (faultAt >= 0) {
          const cause = `the bytes at offset ${start + encodeUtf8(good).length} are not valid UTF-8; ` +
            "Bytes.lines({ encoding }) reads other encodings";
          fault = failure(
            `decode ${shortcutsOf(source).name ?? "the input of Bytes.toUTF8"}`,
            cause,
            Deno.errors.InvalidData,
          );
        }
        if (good !== "") return good;
      }
      throw fault;
    },
  });
}
