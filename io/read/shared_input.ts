import { concat } from "@std/bytes/concat";
import { attempt, explain, keepAliveForStdin, world } from "../../host/mod.ts";
import { Cursor, END, later, type Move, sliceIsOver, turn } from "../../shell/mod.ts";
import { CHUNK_BYTES, ChunkBuffer } from "../chunks.ts";
import { positionIn, type ReadHandle } from "../handles.ts";
import { LineReader } from "../text/line_reader.ts";
import type { ReadSettings } from "../text/options.ts";

const inputs = new WeakMap<ReadHandle, SharedInput>();

/** The one buffer of stdin or of an open file. What one reader has read ahead is there for the next. */
export class SharedInput {
  readonly #handle: ReadHandle;
  readonly #name: string;
  readonly #buffer = new ChunkBuffer(CHUNK_BYTES);
  /** What has been read and not taken: chunks, the end, or a failure. */
  #arrived: (() => Uint8Array | typeof END)[] = [];
  #reading?: Promise<void>;
  readonly #waiting = new Set<object>();
  #lineReader?: LineReader;
  /** Where the latest read of a seekable file left it. */
  #position?: number;

  private constructor(handle: ReadHandle) {
    this.#handle = handle;
    this.#name = handle === world().stdin ? "stdin" : "the open file";
  }

  /** Gives the buffer of a handle. `Deno.stdin` stands for the stdin of the caller's world. */
  static of(handle: ReadHandle): SharedInput {
    if (handle === Deno.stdin) handle = world().stdin;
    if (!inputs.has(handle)) inputs.set(handle, new SharedInput(handle));
    return inputs.get(handle)!;
  }

  /** The remaining bytes. */
  bytes(): Cursor<Uint8Array> {
    this.#forgetIfMoved();
    this.#dropLineReader([]);
    return this.#chunks();
  }

  /** Puts back bytes that came from `bytes()` and were not needed, for the next reader. */
  unread(bytes: Uint8Array): void {
    if (bytes.length > 0) this.#arrived.unshift(() => bytes);
  }

  /** The remaining lines. With `keepEarlierSettings`, `settings` count only if no line has been read yet. */
  lines(settings: ReadSettings, keepEarlierSettings: boolean): Cursor<string> {
    this.#forgetIfMoved();
    const earlier = this.#lineReader;
    const differs = !keepEarlierSettings && JSON.stringify(earlier?.settings) !== JSON.stringify(settings);
    // The next reader learns the encoding from the byte order mark, as this one did.
    const mark = earlier?.splitter.count ? earlier.decoder.mark?.bytes : undefined;
    if (differs || earlier?.exhausted) this.#dropLineReader(mark ?? []);
    this.#lineReader ??= new LineReader(settings, { name: this.#name, sniff: true, shared: true });
    return this.#lineReader.over(this.#chunks());
  }

  /** Puts back what the reader of lines has read ahead, with `mark` before it. */
  #dropLineReader(mark: readonly number[]): void {
    const reader = this.#lineReader;
    if (!reader) return;
    const unread = concat([Uint8Array.from(mark), reader.takeBack()]);
    if (reader.decoder.ended && !reader.exhausted) this.#arrived.unshift(() => END);
    if (unread.length > 0) this.#arrived.unshift(() => unread);
    this.#lineReader = undefined;
  }

  /** After the user has moved about in a file, what was read ahead no longer comes next. */
  #forgetIfMoved(): void {
    if (this.#position === undefined || this.#position === positionIn(this.#handle)) return;
    [this.#arrived, this.#lineReader] = [[], undefined];
  }

  #chunks(): Cursor<Uint8Array> {
    const file = positionIn(this.#handle) === undefined ? undefined : this.#handle as Deno.FsFile;
    // A file ends where it ended when reading began, so that appending it to itself ends too.
    const size = file && attempt(`read ${this.#name}`, () => file.statSync().size || Infinity);
    const cursor: Cursor<Uint8Array> = new Cursor({
      pure: true,
      release: () => this.#setWaiting(cursor, false),
      next: (): Move<Uint8Array> => {
        this.#setWaiting(cursor, false);
        if (this.#arrived.length > 0) return this.#arrived.shift()!();
        if (file) return sliceIsOver() ? later(turn()) : this.#readNow(file, size!);
        this.#reading ??= this.#read().finally(() => this.#reading = undefined);
        this.#setWaiting(cursor, true);
        return later(this.#reading);
      },
    });
    return cursor;
  }

  #readNow(file: Deno.FsFile, size: number): Uint8Array | typeof END {
    return attempt(`read ${this.#name}`, () => {
      const position = file.seekSync(0, Deno.SeekMode.Current);
      const length = position < size ? file.readSync(this.#buffer.space.subarray(0, size - position)) : null;
      this.#position = position + (length ?? 0);
      return length === null ? END : this.#buffer.chunk(length);
    });
  }

  async #read(): Promise<void> {
    try {
      const length = await this.#handle.read(this.#buffer.space);
      const chunk = length === null ? END : this.#buffer.chunk(length);
      this.#arrived.push(() => chunk);
    } catch (error) {
      this.#arrived.push(() => {
        throw explain(error, `read ${this.#name}`);
      });
    }
  }

  /** A read cannot be called off. One that nobody waits for any more is kept for the next reader, if one comes. */
  #setWaiting(cursor: object, waiting: boolean): void {
    if (waiting) this.#waiting.add(cursor);
    else if (!this.#waiting.delete(cursor)) return;
    if (this.#reading && this.#handle === Deno.stdin) keepAliveForStdin(this.#waiting.size > 0);
  }
}
