// Runs a command beside the script.

import { atAbruptEnd, endingBySignal, longestSecret, mask, maskFrom, tell } from "../host/mod.ts";
import { finishesWithin, ignore, isCommand, supervised } from "../shell/mod.ts";
import { abortOnInterrupt, type Child, isSuccess, LAST_OUTPUT_MS } from "./child.ts";
import type { Command, Started } from "./command.ts";
import { failureOf } from "./failure.ts";
import type { Plan } from "./job.ts";
import { launch } from "./launch.ts";
import type { Tap } from "./wiring.ts";

const LAST_LINES = 20;
const LAST_CHARACTERS = 4096;
/** Of a line that goes on for longer, only the end is looked at. */
const LONGEST_LINE = 1 << 16;
const LONGEST_POLL_MS = 200;

/** A test for lines, or a function to poll. A literal can be found before its line is finished. */
type Readiness = { matches(line: string): boolean; isLiteral: boolean } | (() => unknown);

/** Watches a command's lines until it is ready, and remembers the last of them. */
class Lookout {
  /** Resolves when the command is ready. */
  readonly sighted: Promise<void>;
  isReady = false;
  /** What the latest poll threw, if it threw. */
  objection?: { error: unknown };
  readonly #readiness: Readiness;
  readonly #encoding: string | undefined;
  readonly #announce: () => void;
  readonly #watched: { unfinished: string }[] = [];
  #recent = "";

  constructor(readiness: Readiness, encoding: string | undefined) {
    this.#readiness = readiness;
    this.#encoding = encoding;
    ({ promise: this.sighted, resolve: this.#announce } = Promise.withResolvers<void>());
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
      for (const line of lines) if (this.#readiness.matches(line)) return this.#sight();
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
        if (await (isCommand(answer) ? (answer as Command).ok() : answer)) return this.#sight();
        this.objection = undefined;
      } catch (error) {
        this.objection = { error };
      }
      if (await finishesWithin(delay, over)) return;
    }
  }

  #sight(): void {
    this.isReady = true;
    this.#announce();
  }
}

const READY_TIMEOUT_MS = 30_000;

/** Resolves when a child is ready. Otherwise it is stopped, and this throws. */
async function untilReady(child: Child, lookout: Lookout, timeoutMs: number): Promise<void> {
  const over = Promise.withResolvers<void>();
  void lookout.poll(over.promise);
  // After a success, a descendant that holds the pipe may be the server itself.
  const ended = child.exited.then<unknown>((exit) =>
    isSuccess(exit, child.job.settings.okCodes) ? child.done : finishesWithin(LAST_OUTPUT_MS, child.done)
  );
  const timedOut = !await finishesWithin(timeoutMs, Promise.race([lookout.sighted, ended]));
  over.resolve();
  if (lookout.isReady && !child.isStopping) return await endingBySignal();
  const { lastLines, objection } = lookout;
  await child.abandon();
  const exit = await child.outcome();
  const how = timedOut ? `was not ready after ${timeoutMs} ms` : "was never ready";
  const lastPoll = objection ? `\nThe last check of whether it was ready threw ${mask(describe(objection.error))}` : "";
  const lines = (lastLines + lastPoll).replace(/^\n/, "");
  throw failureOf(child.job, exit, child.lastWords, { kind: "unready", how, timedOut, lines });
}

function describe(error: unknown): string {
  return error instanceof Error ? String(error) : Deno.inspect(error);
}

function reportUnobserved(error: unknown): void {
  tell(`error: a started command failed, and was neither waited for nor disposed of: ${describe(error)}`);
  Deno.exitCode ||= 1;
}

function handleOf(child: Child): Started {
  const code = child.outcome().then((exit) => exit.code);
  const judged = code.then(() => child.wasCutShort ? undefined : child.success());
  let isObserved = false;
  let withdrawReport = ignore;
  judged.catch((error) => {
    if (!isObserved) withdrawReport = atAbruptEnd({ now: () => reportUnobserved(error) });
  });
  function observe(): void {
    isObserved = true;
    withdrawReport();
  }
  async function stop(): Promise<void> {
    const wasObserved = isObserved;
    observe();
    await child.abandon();
    await (wasObserved ? judged.catch(ignore) : judged);
  }
  return {
    pid: child.process.pid,
    get exited(): Promise<number> {
      observe();
      return supervised(code);
    },
    stop,
    [Symbol.asyncDispose]: stop,
  };
}

/** Starts a plan for `.start`, and resolves once it is ready. */
export async function startInBackground(
  plan: Plan,
  readiness?: Readiness,
  timeoutMs: number = READY_TIMEOUT_MS,
): Promise<Started> {
  const lookout = readiness && new Lookout(readiness, plan.programs.at(-1)!.settings.encoding);
  const child = await launch(plan, { background: true, watch: lookout?.watch });
  if (!child) {
    const stop = (): Promise<void> => Promise.resolve();
    return { pid: 0, exited: Promise.resolve(0), stop, [Symbol.asyncDispose]: stop };
  }
  if (lookout) await abortOnInterrupt(child, untilReady(child, lookout, timeoutMs));
  return handleOf(child);
}
