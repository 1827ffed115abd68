import { concat } from "@std/bytes/concat";
import { parentOf } from "../../disk/mod.ts";
import { attempt, failure, warn, writeAllSync } from "../../host/mod.ts";
import type { Decoder } from "../../io/text/decoder.ts";
import { Draft } from "../../io/write/draft.ts";
import { CUT_CHARACTER, cutsCharacter } from "../../pattern/substitute.ts";
import { type Cursor, drain } from "../../shell/mod.ts";
import { withEditLock } from "./edit_lock.ts";
import type { Original, Reading } from "./original.ts";

/** How many characters or bytes are gathered for one write. */
const CHUNK_SIZE = 1 << 13;

/** A stretch of a text, and what replaces it. */
export interface Replaced {
  start: number;
  end: number;
  by: string;
}

/** The new text of a file. Nothing is written until the first change, so an unchanged file costs only a read. */
export class Revision implements AsyncDisposable {
  readonly #original: Original;
  #draft?: Draft;
  /** What is still to be written: these bytes, and then the text. */
  #bytes: Uint8Array[] = [];
  #text = "";
  #size = 0;

  constructor(original: Original) {
    this.#original = original;
  }

  /** Whether a change has been found. */
  get begun(): boolean {
    return this.#draft !== undefined;
  }

  /** Starts writing, with a byte order mark if `decoder` found one. Throws if the encoding cannot be written. */
  begin(decoder: Decoder): void {
    this.#bytes.push(this.#original.encode(decoder.mark ? "\ufeff" : ""));
    this.#draft = new Draft(this.#original.target.place.path, this.#original.action);
  }

  /** Adds text, or bytes of the original. */
  add(piece: string | Uint8Array): void {
    if (typeof piece === "string") this.#text += piece;
    else {
      this.#encode();
      this.#bytes.push(piece);
    }
    this.#size += piece.length;
  }

  /** Adds the latest line of a reading as it is, with its ending. */
  keepLine({ reader, lineBytes }: Reading, line: string): void {
    this.add(lineBytes?.withEnding ?? line + reader.splitter.ending);
  }

  /** Adds a stretch of the latest line of a reading as it is. */
  keep({ lineBytes }: Reading, line: string, from: number, to: number): void {
    if (from < to) { for (const piece of lineBytes?.of(line, from, to) ?? [line.slice(from, to)]) this.add(piece); }
  }

  /** Hands each item to a function that adds to the text, no faster than that can be written. */
  from<T>(items: Cursor<T>, each: (item: T) => Promise<unknown> | void): Promise<void> {
    return drain(items, (item) => {
      // Only between items is the text sure not to end in half a character.
      return each(item) ?? (this.#size >= CHUNK_SIZE ? this.#flush() : undefined);
    });
  }

  /** Replaces the file if a change was found, and tells whether one was. */
  commit(): boolean {
    if (!this.#draft) return false;
    this.#flush();
    replaceOriginal(this.#original, this.#draft);
    const { isBinary, target: { name, skipBinary } } = this.#original;
    if (isBinary && skipBinary === undefined) {
      warn(`${name} is a binary file, which this edit may damage: pass { skipBinary: true } to leave such files alone`);
    }
    return true;
  }

  #encode(): void {
    if (this.#text !== "") this.#bytes.push(this.#original.encode(this.#text));
    this.#text = "";
  }

  #flush(): void {
    this.#encode();
    const chunks = this.#bytes.splice(0);
    this.#size = 0;
    attempt(
      this.#original.action,
      () => writeAllSync(this.#draft!.file, chunks.length === 1 ? chunks[0] : concat(chunks)),
    );
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#draft?.[Symbol.asyncDispose]();
  }
}

/** Puts a finished draft in place, unless something else has written or made the file meanwhile. */
function replaceOriginal(original: Original, draft: Draft): void {
  // Overwriting would keep hard links together, but a crash in the middle would leave half a file.
  const keepHardLinks = false;
  const { action, status } = original;
  if (!status) return attempt(action, () => draft.commit({ keepHardLinks, exclusive: true }));
  withEditLock(parentOf(draft.path), status, action, () => {
    original.checkUntouched();
    draft.commit({ keepHardLinks });
  });
}

/** Gives the lines within a text the file's own line ending. */
export function withEnding(text: string, ending: string): string {
  return text.includes("\n") ? text.replace(/\r?\n/g, ending) : text;
}

/** Refuses a result with half of one of the text's characters. */
export function checkCharacters({ action }: Original, text: string, result: string): void {
  if (cutsCharacter(text, result)) throw failure(action, CUT_CHARACTER, RangeError);
}
