// A process that is made from an answer, and touches nothing real.

import { encodeUtf8, inScope, type Scope } from "../../host/mod.ts";
import { finishesWithin } from "../../shell/mod.ts";
import { type Answer, type CommandCall, type Reply, replyOf, type StandIns } from "../command/answer.ts";
import { argvOf, briefly } from "../command/command_line.ts";
import type { Exit } from "../command/results.ts";
import { workingDirectoryOf } from "../plan/environment.ts";
import type { Job } from "../plan/plan.ts";
import { GatheredInput } from "../stdio/gathered_input.ts";
import type { StdinPipe } from "../stdio/stdin_pipe.ts";
import type { Channel } from "../stdio/wiring.ts";
import type { Process } from "./process.ts";

/** How long an answer that is no function waits for the script to end its input, which that may never do. */
const INPUT_WAIT_MS = 1000;
const TERMINATED: Exit = { code: 143, signal: "SIGTERM" };

/** Reads its input, writes its answer, and ends. */
export class StandIn implements Process {
  readonly pid = 0;
  readonly isReal = false;
  readonly #exit = Promise.withResolvers<Exit>();
  readonly exited: Promise<Exit> = this.#exit.promise;
  readonly #fault = Promise.withResolvers<unknown>();
  readonly fault: Promise<unknown> = this.#fault.promise;
  readonly #job: Job;
  readonly #input: GatheredInput | undefined;
  readonly #outputs = new Map<Channel, ReadableByteStreamController>();
  #isOver = false;

  /** Asks for the answer to a job, and throws if there is none. */
  constructor(job: Job, standIns: StandIns, isFed: boolean) {
    this.#job = job;
    this.#input = isFed ? new GatheredInput() : undefined;
    const env = Object.fromEntries([...job.env].filter((entry): entry is [string, string] => entry[1] !== undefined));
    const call = { argv: argvOf(job), cwd: workingDirectoryOf(job)!, env, stdin: "" };
    this.#play(standIns.answer(call), call).catch(this.#fault.resolve);
  }

  takeStdin(): StdinPipe {
    return this.#input!;
  }

  takeOutput(channel: Channel): ReadableStream<Uint8Array> {
    return new ReadableStream({
      type: "bytes",
      start: (controller) => void this.#outputs.set(channel, controller),
      cancel: () => void this.#outputs.delete(channel),
    });
  }

  /** A function that is at work cannot be stopped, but what it gives is dropped. */
  kill(): void {
    this.#end(TERMINATED);
    this.#input?.close();
  }

  holdScript(): void {}

  async #play(answer: Answer, call: CommandCall & { stdin: string }): Promise<void> {
    const input = this.#input;
    const hasDeadline = input && typeof answer !== "function" && !this.#job.readsStage;
    // Even without an input this waits, so that the outputs have been taken before anything is written.
    await (hasDeadline ? finishesWithin(INPUT_WAIT_MS, input.ended) : input?.ended);
    input?.close();
    call.stdin = input?.text ?? "";
    if (this.#isOver) return;
    const given = typeof answer !== "function"
      ? answer
      : await inScope(scopeOfAnswer(this.#job, call), async () => await answer(guarded(call, input?.doubt)));
    const reply = replyOf(
      `The answer for ${briefly(this.#job)}`,
      given === undefined ? "" : given,
      "a string, { stdout, stderr, code } or nothing",
    );
    this.#end({ code: reply.code, signal: null }, reply);
  }

  #end(exit: Exit, reply: Reply = {}): void {
    if (this.#isOver) return;
    this.#isOver = true;
    for (const [channel, controller] of this.#outputs) {
      const output = reply[channel] ?? "";
      // A stream of bytes takes over the buffer that it is given.
      if (output.length > 0) {
        controller.enqueue(new Uint8Array(typeof output === "string" ? encodeUtf8(output) : output));
      }
      controller.close();
      controller.byobRequest?.respond(0);
    }
    this.#exit.resolve(exit);
  }
}

/** Like a program, an answer's function has a folder and variables of its own, and its steps are not printed. */
function scopeOfAnswer({ scope, env, settings: { harmlessWords } }: Job, { cwd }: CommandCall): Scope {
  return { ...scope, state: { cwd, env: new Map(env) }, defaults: { harmlessWords }, verbose: false, isAnswer: true };
}

/** A call whose `stdin` throws if it is not the whole input. */
function guarded(call: CommandCall, doubt: Error | undefined): CommandCall {
  if (!doubt) return call;
  return {
    ...call,
    get stdin(): string {
      throw doubt;
    },
  };
}
