import { writeAllSync } from "../../host/bytes.ts";
import { attempt } from "../../host/errors.ts";
import { Draft } from "../../io/draft.ts";
import type { Decoder } from "../../io/text/decoder.ts";
import { type Encoder, encoderFor } from "../../io/text/encodings.ts";
import { drain } from "../../shell/drain.ts";
import { takeFirst } from "../../shell/operators.ts";
import type { Original } from "./original.ts";

const CHUNK_CHARS = 1 << 13;

/** The new text of a file. Nothing is written until the first change, so an unchanged file costs only a read. */
export class Revision implements AsyncDisposable {
  readonly #original: Original;
  #output?: { draft: Draft; encode: Encoder };
  #text = "";

  constructor(original: Original) {
    this.#original = original;
  }

  /** Whether a change has been found. */
  get begun(): boolean {
    return this.#output !== undefined;
  }

  /** Starts writing, in the encoding that `decoder` found. `keep` is given the first `count` lines of the original. */
  async begin(decoder: Decoder, count: number, keep: (line: string, ending: string) => void): Promise<void> {
    const { path, action } = this.#original;
    const encode = attempt(action, () => encoderFor(decoder.encoding));
    this.#output = { encode, draft: new Draft(path, action) };
    if (decoder.mark) this.add("\ufeff");
    const { lines, reader } = this.#original.read({ warn: false });
    await drain(takeFirst(lines, count), (line) => keep(line, reader.splitter.ending));
  }

  /** Adds text. */
  add(text: string): void {
    this.#text += text;
    if (this.#text.length >= CHUNK_CHARS) this.#flush();
  }

  /** Replaces the file if a change was found, and tells whether one was. */
  commit(): boolean {
    if (!this.#output) return false;
    this.#flush();
    this.#original.checkUntouched();
    // Overwriting would keep hard links together, but a crash in the middle would leave half a file.
    this.#output.draft.commit({ keepHardLinks: false });
    return true;
  }

  #flush(): void {
    const { draft, encode } = this.#output!;
    attempt(this.#original.action, () => writeAllSync(draft.file, encode(this.#text)));
    this.#text = "";
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#output?.draft[Symbol.asyncDispose]();
  }
}

/** Gives the lines within a text the file's own line ending. */
export function withEnding(text: string, ending: string): string {
  return text.includes("\n") ? text.replace(/\r?\n/g, ending) : text;
}
