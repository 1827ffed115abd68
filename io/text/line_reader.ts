import { NOTHING } from "../../host/bytes.ts";
import { failure } from "../../host/errors.ts";
import { Cursor, END, WAIT } from "../../shell/cursor.ts";
import { borrowFrom, offering } from "../shortcuts.ts";
import { Backlog } from "./backlog.ts";
import { Decoder } from "./decoder.ts";
import type { Origin, ReadSettings } from "./options.ts";
import { SCAN_BYTES } from "./scanner.ts";
import { Sieve } from "./sieve.ts";
import { Splitter } from "./splitter.ts";

/** Turns bytes into lines. Every source of lines uses it, so all of them follow the same rules. */
export class LineReader {
  readonly decoder: Decoder;
  readonly splitter: Splitter;
  /** Whether the last line has been given. */
  exhausted = false;
  readonly #origin: Origin;
  readonly #canSkip: boolean;
  readonly #backlog?: Backlog;

  constructor(readonly settings: ReadSettings, origin: Origin) {
    const { maxLineLength } = settings;
    this.#origin = origin;
    if (origin.shared) this.#backlog = new Backlog();
    // With a lower limit, a line that is too long could be skipped unseen.
    this.#canSkip = maxLineLength >= 2 * SCAN_BYTES;
    this.decoder = new Decoder(settings, origin, () => this.#lineNumber());
    this.splitter = new Splitter(maxLineLength, () => {
      const cause = `line ${this.#lineNumber()} is longer than ${maxLineLength} characters: ` +
        "raise the option maxLineLength, or read the data as bytes";
      return failure(`read ${origin.name}`, cause, RangeError);
    });
  }

  /** Reads the lines in a cursor's bytes. Several such cursors may share one reader. */
  over(bytes: Cursor<Uint8Array>): Cursor<string> {
    const { decoder, splitter } = this;
    if (!this.#backlog) borrowFrom(bytes);
    return new Cursor<string>({
      source: bytes,
      pure: true,
      offer: this.#canSkip ? offering({ skipTo: (needle) => this.#skipTo(needle) }) : undefined,
      next: () => {
        for (;;) {
          const line = splitter.next();
          if (line !== undefined) return line;
          const text = decoder.next();
          if (text !== undefined) splitter.push(text);
          else if (decoder.ended) return this.#lastLine();
          else {
            const chunk = bytes.take();
            if (chunk === WAIT) return WAIT;
            if (chunk === END) decoder.end();
            else {
              this.#backlog?.add(chunk, splitter.count);
              decoder.push(chunk);
            }
          }
        }
      },
    });
  }

  /** Ends the reading of a shared origin, and gives its own bytes from the end of the latest line on. */
  takeBack(): Uint8Array {
    const { decoder, splitter } = this;
    if (splitter.count > 0 && splitter.ending === "") return NOTHING;
    const { text, undecoded } = decoder.unread;
    return this.#backlog!.from(splitter.takeBack() + text, undecoded, decoder.encoding);
  }

  #lastLine(): string | typeof END {
    this.splitter.end();
    const line = this.splitter.next();
    this.exhausted = line === undefined;
    return line ?? END;
  }

  #skipTo(needle: string): void {
    if (!this.#origin.shared) this.decoder.sieve ??= new Sieve(needle);
    if (!this.decoder.sifted) this.splitter.skipTo(needle);
  }

  #lineNumber(): number {
    return this.splitter.lineNumber + this.decoder.dropped;
  }
}
