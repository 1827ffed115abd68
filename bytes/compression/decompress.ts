import { concat } from "@std/bytes/concat";
import { failure, NOTHING } from "../../host/mod.ts";
import { CHUNK_BYTES, ChunkBuffer } from "../../io/chunks.ts";
import { borrowFrom, offering, shortcutsOf } from "../../io/shortcuts.ts";
import { Cursor, END, later, type Move, sliceIsOver, turn, WAIT } from "../../shell/mod.ts";
import type { Progress } from "./engine.ts";
import { isSkippableFrame, Member, trailingJunk } from "./member.ts";
import type { CompressionFormat, DecompressOptions } from "./options.ts";
import { checkSupport } from "./zlib.ts";

/** How many bytes `recognise` needs. */
const SIGNATURE_BYTES = 4;

/** Decompresses the chunks of a cursor, one stream after another. */
export class Decompression {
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
      const needed = between ? SIGNATURE_BYTES : member.hasMore ? 0 : 1;
      if (this.#input.length < needed && !this.#inputEnded) {
        if (this.#refill() === WAIT) return WAIT;
      } else if (this.#input.length === 0 && needed > 0) {
        if (member) return later(member.faultAtEnd(this.#output.space), (fault) => this.#end(fault));
        this.#fail("it is empty");
      } else if (between) this.#startMember();
      else {
        const progress = member.step(this.#input, this.#output.space);
        if (progress instanceof Promise) return later(progress, (done) => this.#outputOf(done) ?? this.#next());
        const output = this.#outputOf(progress);
        if (output) return output;
      }
    }
    throw this.#failure;
  }

  #end(fault: string | undefined): Move<Uint8Array> {
    if (!fault) return END;
    this.#fail(fault);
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
    else this.#input = this.#input.length === 0 ? chunk : concat([this.#input, chunk]);
  }

  #startMember(): void {
    const previous = this.#member;
    const found = recognise(this.#input);
    const { format = found, windowBits } = this.#options;
    const isForeign = format !== found && format !== "brotli" && format !== "deflate-raw";
    if (previous && (!format || isForeign)) return this.#fail(trailingJunk(previous.format));
    if (!format) {
      return this.#fail('it is not gzip, deflate or zstd data; "brotli" and "deflate-raw" need the option format');
    }
    // Fewer bytes than a signature has may be the start of one, and then the stream is just cut short.
    if (isForeign && this.#input.length >= SIGNATURE_BYTES) return this.#fail(`it is not ${format} data`);
    if (format !== previous?.format) checkSupport(this.#action, format);
    this.#member = new Member(format, windowBits);
    previous?.close();
  }

  #outputOf({ consumed, produced, error }: Progress): Uint8Array | undefined {
    this.#input = this.#input.subarray(consumed);
    if (error) this.#fail(error);
    const allowed = Math.min(produced, this.#room);
    this.#room -= allowed;
    if (allowed < produced) {
      this.#fail(`the output is larger than maxOutputBytes (${this.#options.maxOutputBytes})`, RangeError);
    }
    return allowed > 0 ? this.#output.chunk(allowed) : undefined;
  }

  #fail(cause: string, kind: new (message: string) => Error = Deno.errors.InvalidData): void {
    this.#failure = failure(this.#action, cause, kind);
  }

  get #action(): string {
    return `decompress ${shortcutsOf(this.#source).name ?? "the input"}`;
  }
}

/** Tells a format from the first bytes of its data. */
function recognise([a, b, c, d]: Uint8Array): CompressionFormat | undefined {
  const magic = (a | b << 8 | c << 16 | d << 24) >>> 0;
  if (a === 0x1f && b === 0x8b) return "gzip";
  if (magic === 0xfd2fb528 || isSkippableFrame(magic)) return "zstd";
  if ((a & 0x8f) === 8 && (a << 8 | b) % 31 === 0) return "deflate";
}
