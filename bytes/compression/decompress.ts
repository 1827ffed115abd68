import { joinBytes, NOTHING } from "../../host/bytes.ts";
import { failure } from "../../host/errors.ts";
import { CHUNK_BYTES, ChunkBuffer } from "../../io/chunks.ts";
import { borrowFrom, offering, shortcutsOf } from "../../io/shortcuts.ts";
import { Cursor, END, later, type Move, WAIT } from "../../shell/cursor.ts";
import { sliceIsOver, turn } from "../../shell/pace.ts";
import { Member } from "./member.ts";
import type { CompressionFormat, DecompressOptions } from "./options.ts";
import { isSkippableFrame } from "./zstd_layout.ts";

/** How many bytes `recognise` needs. */
const SIGNATURE_BYTES = 4;

/** Decompresses the chunks of a cursor, one stream after another. */
export class Expansion {
  readonly cursor: Cursor<Uint8Array>;
  readonly #source: Cursor<Uint8Array>;
  readonly #options: DecompressOptions;
  readonly #output = new ChunkBuffer(CHUNK_BYTES);
  #input = NOTHING;
  #inputEnded = false;
  #member?: Member;
  #room: number;
  /** Thrown once the output before it has been taken. */
  #failure?: Error;

  constructor(source: Cursor<Uint8Array>, options: DecompressOptions) {
    this.#source = source;
    this.#options = options;
    this.#room = options.maxOutputBytes ?? Infinity;
    borrowFrom(source);
    this.cursor = new Cursor<Uint8Array>({
      source,
      pure: true,
      offer: offering({ lend: this.#output.lend }),
      next: () => this.#next(),
      release: () => this.#member?.close(),
    });
  }

  #next(): Move<Uint8Array> {
    while (!this.#failure) {
      if (sliceIsOver()) return later(turn());
      const member = this.#member;
      const between = !member || member.finished;
      if (between && member?.format === "gzip") this.#skipPadding();
      const needed = between ? SIGNATURE_BYTES : member.cramped ? 0 : 1;
      if (this.#input.length < needed && !this.#inputEnded) {
        if (this.#refill() === WAIT) return WAIT;
      } else if (this.#input.length === 0 && needed > 0) {
        if (member?.isWhole(this.#output.space)) return END;
        this.#fail(member ? `the ${member.format} data is truncated: it ends unexpectedly` : "it is empty");
      } else if (between) this.#startMember();
      else {
        const produced = this.#step(member);
        if (produced > 0) return this.#output.chunk(produced);
      }
    }
    throw this.#failure;
  }

  #skipPadding(): void {
    const start = this.#input.findIndex((byte) => byte !== 0);
    this.#input = this.#input.subarray(start < 0 ? this.#input.length : start);
  }

  #refill(): typeof WAIT | undefined {
    // What is left lies in a buffer that was only lent.
    this.#input = this.#input.length > 0 ? Uint8Array.from(this.#input) : NOTHING;
    const chunk = this.#source.take();
    if (chunk === WAIT) return WAIT;
    if (chunk === END) this.#inputEnded = true;
    else this.#input = this.#input.length === 0 ? chunk : joinBytes([this.#input, chunk]);
  }

  #startMember(): void {
    const format: CompressionFormat | undefined = this.#options.format ?? recognise(this.#input);
    if (format) {
      const next = new Member(format, this.#options.windowBits);
      this.#member?.close();
      this.#member = next;
    } else if (this.#member) this.#fail(`the ${this.#member.format} data is corrupt: other bytes follow its end`);
    else this.#fail('it is not gzip, deflate or zstd data; "brotli" and "deflate-raw" need the option format');
  }

  #step(member: Member): number {
    const { consumed, produced, error } = member.step(this.#input, this.#output.space);
    this.#input = this.#input.subarray(consumed);
    if (error) this.#fail(`the ${member.format} data is corrupt (${error})`);
    const allowed = Math.min(produced, this.#room);
    this.#room -= allowed;
    if (allowed < produced) {
      this.#fail(`the output is larger than maxOutputBytes (${this.#options.maxOutputBytes})`, RangeError);
    }
    return allowed;
  }

  #fail(cause: string, kind: new (message: string) => Error = Deno.errors.InvalidData): void {
    this.#failure = failure(`decompress ${shortcutsOf(this.#source).name ?? "the input"}`, cause, kind);
  }
}

/** Tells a format from the first bytes of its data. */
function recognise([a, b, c, d]: Uint8Array): CompressionFormat | undefined {
  const magic = (a | b << 8 | c << 16 | d << 24) >>> 0;
  if (a === 0x1f && b === 0x8b) return "gzip";
  if (magic === 0xfd2fb528 || isSkippableFrame(magic)) return "zstd";
  if ((a & 0x8f) === 8 && (a << 8 | b) % 31 === 0) return "deflate";
}
