import { isSpared, type Place } from "../../disk/mod.ts";
import { attempt, failure, joinBytes, writeAllSync } from "../../host/mod.ts";
import { Draft } from "../../io/draft.ts";
import { previewWrite } from "../../io/preview.ts";
import type { Decoder } from "../../io/text/decoder.ts";
import { type Encoder, encoderFor } from "../../io/text/encoders.ts";
import { CUT_CHARACTER, cutsCharacter } from "../../pattern/substitute.ts";
import { type Cursor, cursorOf, drain, ignore } from "../../shell/mod.ts";
import type { Original, Reading, Target } from "./original.ts";

// Where the new content of a file goes: into a draft that replaces it, or in a dry run to a preview.

/** Takes the new content. Disposing of it before `commit` changes nothing and prints nothing. */
interface Outlet extends AsyncDisposable {
  /** May give a promise, which never rejects, to wait for before writing much more. */
  write(bytes: Uint8Array): Promise<void> | void;
  commit(): Promise<void> | void;
}

/** The path as the user gave it, unless a `cd` has changed its meaning since. */
export function shownPlace({ given, place }: Target): Place {
  return given.absolute === place.path ? given : place;
}

/** Opens the outlet for a file. */
function outletFor(original: Original): Outlet {
  const { target } = original;
  return isSpared({ targets: [target.place] }) ? previewing(shownPlace(target)) : drafting(original);
}

function drafting(original: Original): Outlet {
  const draft = new Draft(original.target.place.path, original.action);
  return {
    write: (bytes) => attempt(original.action, () => writeAllSync(draft.file, bytes)),
    commit(): void {
      original.checkUntouched();
      // Overwriting would keep hard links together, but a crash in the middle would leave half a file.
      draft.commit({ keepHardLinks: false });
    },
    [Symbol.asyncDispose]: () => draft[Symbol.asyncDispose](),
  };
}

function previewing(place: Place): Outlet {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  const shown = previewWrite(place, "edit", cursorOf("An edit", readable));
  const ended = shown.catch(ignore);
  return {
    write: (bytes) => writer.write(bytes).catch(ignore),
    async commit(): Promise<void> {
      await writer.close().catch(ignore);
      await shown;
    },
    async [Symbol.asyncDispose](): Promise<void> {
      await writer.abort().catch(ignore);
      await ended;
    },
  };
}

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
  #output?: { outlet: Outlet; encode: Encoder };
  /** What is still to be written: these bytes, and then the text. */
  #bytes: Uint8Array[] = [];
  #text = "";
  #size = 0;

  constructor(original: Original) {
    this.#original = original;
  }

  /** Whether a change has been found. */
  get begun(): boolean {
    return this.#output !== undefined;
  }

  /** Starts writing, in the encoding that `decoder` found. */
  begin(decoder: Decoder): void {
    const encode = attempt(this.#original.action, () => encoderFor(decoder.encoding));
    this.#output = { encode, outlet: outletFor(this.#original) };
    if (decoder.mark) this.add("\ufeff");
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
  keepLine({ reader, spelling }: Reading, line: string): void {
    this.add(spelling?.withEnding ?? line + reader.splitter.ending);
  }

  /** Adds a stretch of the latest line of a reading as it is. */
  keep({ spelling }: Reading, line: string, from: number, to: number): void {
    if (from < to) { for (const piece of spelling?.of(line, from, to) ?? [line.slice(from, to)]) this.add(piece); }
  }

  /** Hands each item to a function that adds to the text, no faster than that can be written. */
  from<T>(items: Cursor<T>, each: (item: T) => Promise<unknown> | void): Promise<void> {
    return drain(items, (item) => {
      // Only between items is the text sure not to end in half a character.
      return each(item) ?? (this.#size >= CHUNK_SIZE ? this.#flush() : undefined);
    });
  }

  /** Replaces the file if a change was found, and tells whether one was. */
  async commit(): Promise<boolean> {
    if (!this.#output) return false;
    await this.#flush();
    await this.#output.outlet.commit();
    return true;
  }

  #encode(): void {
    if (this.#text !== "") this.#bytes.push(attempt(this.#original.action, () => this.#output!.encode(this.#text)));
    this.#text = "";
  }

  #flush(): Promise<void> | void {
    this.#encode();
    const chunks = this.#bytes.splice(0);
    this.#size = 0;
    if (chunks.length > 0) return this.#output!.outlet.write(chunks.length > 1 ? joinBytes(chunks) : chunks[0]);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#output?.outlet[Symbol.asyncDispose]();
  }
}

/** Gives the lines within a text the file's own line ending. */
export function withEnding(text: string, ending: string): string {
  return text.includes("\n") ? text.replace(/\r?\n/g, ending) : text;
}

/** Refuses a result with half of one of the text's characters. */
export function checkCharacters({ action }: Original, text: string, result: string): void {
  if (cutsCharacter(text, result)) throw failure(action, CUT_CHARACTER, RangeError);
}
