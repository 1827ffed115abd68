import { failure, NOTHING, onDemand } from "../../host/mod.ts";
import type { Literals } from "../../pattern/literals.ts";
import { Cursor, END, later, type Move, WAIT } from "../../shell/mod.ts";
import { borrowFrom } from "../shortcuts.ts";
import type { Sieve } from "../sieve/sieve.ts";
import { Backlog } from "./backlog.ts";
import { Decoder, type Origin, SIFT_BYTES } from "./decoder.ts";
import { Demand } from "./demand.ts";
import type { ReadSettings } from "./options.ts";
import { Splitter } from "./splitter.ts";

const sieves = onDemand(() => import("../sieve/sieve.ts"));

/** A reader that only counts wants no line at all. */
const NO_TEXTS: Literals = { texts: [], caseless: false };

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

  /** Gives the splitter more text. If there is none for now, it returns what the cursor is to do instead. */
  #refill(bytes: Cursor<Uint8Array>, demand: Demand): Move<string> | undefined {
    const { decoder, splitter } = this;
    for (;;) {
      const text = decoder.next();
      if (text !== undefined) return void splitter.push(text);
      if (decoder.ended) return this.#lastLine();
      const part = this.#sieve?.next(decoder.reportsFaults);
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
