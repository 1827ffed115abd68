// Tells when a command in the background is ready.

import { stripAnsiCode } from "@std/fmt/colors";
import { longestSecret, mask, maskFrom } from "../../host/mod.ts";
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

/** A line as it was written, and as a reader sees it: without its colours, and each time that a CR redraws it. */
function formsOf(line: string): string[] {
  const plain = stripAnsiCode(line);
  return [...new Set([line, plain, ...plain.split("\r").filter(Boolean)])];
}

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

  /** Whether a function is asked, and no line is looked for. */
  get polls(): boolean {
    return typeof this.#readiness === "function";
  }

  /** The last lines of all the outputs, without secrets or terminal codes. */
  get lastLines(): string {
    const text = this.#recent + this.#watched.map(({ unfinished }) => unfinished).filter(Boolean).join("\n");
    const end = maskFrom(text, Math.max(0, text.length - LAST_CHARACTERS));
    // Taking out the codes may join the parts of a secret.
    return mask(stripAnsiCode(end)).trimEnd().split("\n").slice(-LAST_LINES).join("\n");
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
      for (const line of lines.flatMap(formsOf)) if (this.#readiness.matches(line)) return this.#markReady();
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
