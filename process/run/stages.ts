// Starts the stages of a pipeline, each reading the one before.

import { maySharePipes } from "../../disk/mod.ts";
import type { Input } from "../command/call.ts";
import type { Job } from "../plan/plan.ts";
import type { Wiring } from "../stdio/wiring.ts";
import { Child } from "./child.ts";
import { Producer } from "./producer.ts";
import { seemsStartable } from "./spawn.ts";
import { releaseUnstarted, startChild } from "./start_child.ts";

function isReadyToStart(job: Job): boolean {
  return !job.settings.signal?.aborted && seemsStartable(job);
}

/**
 * Whether a stage's stdout can go to the next stage without the script reading it. A timeout and an abort signal last
 * until the script sees that output end. And if stderr is a pipe too, the script cannot find out which one is stdout.
 */
function mayBypassScript({ settings: { timeoutMs, signal } }: Job, { stdout, stderr }: Wiring): boolean {
  return !stdout.taps?.length && stderr.stdio !== "piped" && (timeoutMs ?? signal) === undefined;
}

/**
 * Starts every stage, and gives the last. A stand-in, and a stage that shares a pipe with the next, starts before that
 * one. Any other starts just after the next, when that first asks for input.
 */
export function startStages(
  programs: readonly Job[],
  stdin: Input | undefined,
  wirings: readonly Wiring[],
): Child | Promise<never> {
  const last = programs.length - 1;
  /** Rejects with the error of a stage that could not start. */
  let failing: Promise<never> | undefined;
  // Sharing starts the first stage first, and it should not run if a later one cannot.
  const mayShare = last > 0 && !programs.some(({ standIns }) => standIns) && maySharePipes() &&
    programs.slice(1).every(isReadyToStart);
  let wiring = wirings[0];
  for (let i = 0; i < last; i++) {
    const [input, own] = [stdin, wiring];
    const producer = new Producer(() => {
      const child = startChild(programs[i], input, own);
      return child instanceof Child ? child : failing = child;
    }, input);
    if (programs[i].standIns && !failing) producer.begin();
    const pipe = mayShare && !failing && mayBypassScript(programs[i], own) ? producer.share() : undefined;
    wiring = { ...wirings[i + 1], stdin: pipe };
    stdin = producer.thenCheck(producer.bytes("stdout"));
  }
  if (failing) return releaseUnstarted(stdin, wiring).then(() => failing!);
  const child = startChild(programs[last], stdin, wiring);
  return failing && child instanceof Child ? child.abandon().then(() => failing!) : child;
}
