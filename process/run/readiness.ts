// Tells when a command in the background is ready.

import { longestSecret, maskFrom } from "../../host/mod.ts";
import { finishesWithin, isCommand } from "../../shell/mod.ts";
import type { Command } from "../command/types.ts";
import type { Tap } from "../stdio/flow.ts";

const LAST_LINES = 20;
const LAST_CHARACTERS = 4096;
/** Of a line that goes on for longer, only the end is looked at. */
const LONGEST_LINE = 1 << 16;
const LONGEST_POLL_MS = 200;

/** A test for lines, or a function to poll. A literal can be found before its line is finished. */
export type Readiness = { matches(line: string): boolean; isLiteral: boolean } | (() => unknown);

/** Watches a command's lines until it is ready, and remembers the last of them. */
export class ReadinessWatcher {
  /** Resolves when the command is ready. */
  readonly ready: Promise<void>;
  isReady = false;
  /** What the latest poll threw, if it threw. */
  pollFailure?: { error: unknown };
  readonly #readiness: Readiness;
  readonly #encoding: string | undefined;
  readonly #resolveReady: () => void;
  readonly #watched: { unfinished: string }[] = [];
  #recent = "";

  constructor(readiness: Readiness, encoding: string | undefined) {
    this.#readiness = readiness;
    this.#encoding = encoding;
    ({ promise: this.ready, resolve: this.#resolveReady } = Promise.withResolvers<void>());
  }

  /** The last lines of all the outputs, without secrets. */
  get lastLines(): string {
    const text = this.#recent + this.#watched.map(({ unfinished }) => unfinished).filter(Boolean).join("\n");
    const lines = maskFrom(text, Math.max(0, text.length - LAST_CHARACTERS)).trimEnd().split("\n");
    return lines.slice(-LAST_LINES).join("\n");
  }

  /** Makes the tap for one output. */
  readonly watch = (): Tap => {
    const decoder = new TextDecoder(this.#encoding);
    const output = { unfinished: "" };
    this.#watched.push(output);
    const read = (more: string): void => {
      const text = output.unfinished + more;
      const end = text.lastIndexOf("\n") + 1;
      output.unfinished = text.slice(end).slice(-LONGEST_LINE);
      this.#recent = (this.#recent + text.slice(0, end)).slice(-LAST_CHARACTERS - longestSecret());
      if (typeof this.#readiness === "function") return;
      const lines = text.split(/\r?\n/);
      if (!this.#readiness.isLiteral || lines.at(-1) === "") lines.pop();
      for (const line of lines) if (this.#readiness.matches(line)) return this.#markReady();
    };
    return {
      write: (chunk) => void (this.isReady || read(decoder.decode(chunk, { stream: true }))),
      end: () => void (this.isReady || (output.unfinished !== "" && read("\n"))),
    };
  };

  /** Calls the function, if there is one, until it gives true or the wait is `over`. It never rejects. */
  async poll(over: Promise<unknown>): Promise<void> {
    const ask = this.#readiness;
    if (typeof ask !== "function") return;
    for (let delay = 10;; delay = Math.min(2 * delay, LONGEST_POLL_MS)) {
      try {
        const answer = ask();
        // Awaiting a command would give nothing, and what is meant is whether it succeeds.
        if (await (isCommand(answer) ? (answer as Command).ok() : answer)) return this.#markReady();
        this.pollFailure = undefined;
      } catch (error) {
        this.pollFailure = { error };
      }
      if (await finishesWithin(delay, over)) return;
    }
  }

  #markReady(): void {
    this.isReady = true;
    this.#resolveReady();
  }
}
