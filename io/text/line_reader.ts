// Reads chunks, or a file, as lines.

import type { Place } from "../../disk/mod.ts";
import { failure, joinBytes, NOTHING, onDemand } from "../../host/mod.ts";
import { type Literals, mayMatch } from "../../pattern/literals.ts";
import { Cursor, END, later, type Move, type Offer, sliceIsOver, turn, WAIT } from "../../shell/mod.ts";
import { borrowFrom, offering } from "../chunks.ts";
import { FileReader, smallText } from "../file_reader.ts";
import type { Sieve } from "../sieve/sieve.ts";
import { Decoder, type Origin, type ReadSettings, SIFT_BYTES } from "./decoder.ts";
import { Splitter } from "./splitter.ts";

const [LF, CR] = [10, 13];

/**
 * The latest bytes that a reader of lines has taken, kept so that those it has not used can be handed on as they came.
 * Encoding their text again would not do: a decoder may replace bytes, hold some back, or give one character for two
 * different codes.
 */
class Backlog {
  #chunks: Uint8Array[] = [];
  #total = 0;
  #lines = 0;

  /** Keeps a chunk. `lines` is how many had been given when it was needed. */
  add(chunk: Uint8Array, lines: number): void {
    // The unfinished line began in the latest chunk, or with UTF-16 perhaps one byte before it.
    if (lines !== this.#lines) this.#chunks = this.#chunks.slice(-2);
    if (chunk.length > 0) this.#chunks.push(chunk);
    this.#total += chunk.length;
    this.#lines = lines;
  }

  /** The bytes of `text`, which follows a line ending, and all after it. The last `undecoded` bytes are not in `text`. */
  from(text: string, undecoded: number, encoding: string): Uint8Array {
    const bytes = joinBytes(this.#chunks);
    const view = new DataView(bytes.buffer);
    const width = encoding.startsWith("utf-16") ? 2 : 1;
    // In every encoding, CR and LF are units of their own that never stand within another character.
    let endings = text.match(/[\r\n]/g)?.length ?? 0;
    for (let at = bytes.length - undecoded - (this.#total - undecoded) % width; at >= width; at -= width) {
      const unit = width === 1 ? bytes[at - 1] : view.getUint16(at - 2, encoding === "utf-16le");
      if ((unit === LF || unit === CR) && endings-- === 0) return bytes.subarray(at);
    }
    return bytes;
  }
}

const sieves = onDemand(() => import("../sieve/sieve.ts"));

/** A reader that only counts wants no line at all. */
const NO_TEXTS: Literals = { texts: [], caseless: false };

/** Which lines the reader of one cursor has said that it can do without. */
class Demand {
  /** If set, only lines with one of these texts are wanted. */
  literals?: Literals;
  /** Whether the lines are only counted. */
  counts = false;
  /** The sieve that has dropped some of them. */
  sieve?: Sieve;

  /** The shortcuts by which that reader says so. With a low limit, a line that is too long could be dropped unseen. */
  offer({ maxLineLength }: ReadSettings): Offer | undefined {
    return maxLineLength < SIFT_BYTES ? undefined : offering({
      skipTo: (literals) => void (this.literals = literals),
      countOnly: () => {
        this.counts = true;
        return () => this.sieve?.dropped ?? 0;
      },
    });
  }
}

/** Turns bytes into lines. Every source of lines uses it, so all of them follow the same rules. */
export class LineReader {
  readonly decoder: Decoder;
  readonly splitter: Splitter;
  /** Whether the last line has been given. */
  exhausted = false;
  readonly #origin: Origin;
  readonly #backlog?: Backlog;
  #sieve?: Sieve;
  /** How much is still to be read before a sieve is worth setting up. */
  #bytesBeforeSieve = SIFT_BYTES;
  #countAtPart = 0;

  constructor(readonly settings: ReadSettings, origin: Origin) {
    const { maxLineLength } = settings;
    this.#origin = origin;
    if (origin.shared) this.#backlog = new Backlog();
    const presentLine = (): number => this.splitter.lineNumber + (this.#sieve?.dropped ?? 0);
    this.decoder = new Decoder(settings, origin, presentLine);
    this.splitter = new Splitter(maxLineLength, () => {
      const cause = `line ${presentLine()} is longer than ${maxLineLength} characters: ` +
        "raise the option maxLineLength, or read the data as bytes";
      return failure(`read ${origin.name}`, cause, RangeError);
    });
  }

  /** The number of the line that was given last. If lines are skipped, the origin must be `numbered`. */
  get latestLine(): number {
    const { count } = this.splitter;
    return count + (this.#sieve?.droppedBefore(count - this.#countAtPart - 1) ?? 0);
  }

  /** Reads the lines in a cursor's bytes. Several such cursors may share one reader. */
  over(bytes: Cursor<Uint8Array>): Cursor<string> {
    const demand = new Demand();
    if (!this.#backlog) borrowFrom(bytes);
    return new Cursor<string>({
      source: bytes,
      pure: true,
      offer: demand.offer(this.settings),
      next: () => this.next(bytes, demand),
    });
  }

  /** The next move of a cursor that reads the lines in `bytes`. */
  next(bytes: Cursor<Uint8Array>, demand: Demand): Move<string> {
    for (;;) {
      if (demand.literals !== undefined && !this.#sieve?.latest) this.splitter.skipTo(demand.literals);
      const line = this.splitter.next() ?? this.#refill(bytes, demand);
      if (line !== undefined) return line;
    }
  }

  /** Ends the reading of a shared origin, and gives its own bytes from the end of the latest line on. */
  takeBack(): Uint8Array {
    const { decoder, splitter } = this;
    if (splitter.count > 0 && splitter.ending === "") return NOTHING;
    const { text, undecoded } = decoder.unread;
    return this.#backlog!.from(splitter.takeBack() + text, undecoded, decoder.encoding);
  }

  /** Gives the splitter more text. It answers only if there is none for now. */
  #refill(bytes: Cursor<Uint8Array>, demand: Demand): Move<string> | undefined {
    const { decoder, splitter } = this;
    for (;;) {
      const text = decoder.next();
      if (text !== undefined) return void splitter.push(text);
      if (decoder.ended) return this.#lastLine();
      const part = this.#sieve?.next(decoder.mindsFaults);
      if (part) {
        this.#countAtPart = splitter.count;
        decoder.push(part);
        continue;
      }
      if ((demand.literals || demand.counts) && this.#isSieveDue()) {
        return later<string, void>(this.#setUpSieve(demand));
      }
      const chunk = bytes.take();
      if (chunk === WAIT) return WAIT;
      if (chunk === END) decoder.end();
      else {
        this.#bytesBeforeSieve -= chunk.length;
        this.#backlog?.add(chunk, splitter.count);
        (this.#sieve ?? decoder).push(chunk);
      }
    }
  }

  #isSieveDue(): boolean {
    return this.#bytesBeforeSieve <= 0 && !this.#sieve && !this.#origin.shared && this.splitter.endsLinesAtLf &&
      this.decoder.encoding === "utf-8";
  }

  async #setUpSieve(demand: Demand): Promise<void> {
    const { Sieve } = await sieves();
    this.#sieve = demand.sieve = new Sieve(demand.literals ?? NO_TEXTS, this.#origin.numbered === true);
  }

  #lastLine(): string | typeof END {
    this.splitter.end();
    const line = this.splitter.next();
    this.exhausted = line === undefined;
    return line ?? END;
  }
}

/** The lines of a file. Setting up a reader costs more than reading a small file, so that is done only at need. */
export function linesOfFile(place: Place, settings: ReadSettings): Cursor<string> {
  const demand = new Demand();
  let bytes: Cursor<Uint8Array> | undefined;
  let reader: LineReader | undefined;
  let small: Splitter | undefined;

  function start(): Move<string> {
    const text = smallText(place, settings);
    if (text === undefined) {
      const file = new FileReader(place);
      borrowFrom(bytes = file.bytes);
      reader = new LineReader(settings, file.origin);
    } else if (mayMatch(demand.literals, text)) small = Splitter.over(text);
    else return end();
    return next();
  }

  function next(): Move<string> {
    if (reader) {
      const line = reader.next(bytes!, demand);
      return typeof line !== "string" && line === WAIT ? later(bytes!.wait()) : line;
    }
    if (!small) return start();
    if (demand.literals) small.skipTo(demand.literals);
    return small.next() ?? end();
  }

  return new Cursor<string>({
    pure: true,
    next,
    offer: demand.offer(settings),
    release: (reason) => bytes?.close(reason),
  });
}

function end(): Move<string> {
  return sliceIsOver() ? later<string, void>(turn(), () => END) : END;
}
