// `2>&1` for a command whose stdout the script reads as a stream.

import { END, type Step, WAIT } from "../../shell/mod.ts";
import type { Flow, Tap } from "./flow.ts";

/** A child is stalled once this much waits for the reader. It is more than a pipe holds as a child ends. */
const MOST_WAITING = 1 << 18;

/** Carries the stderr of a pipeline's stages into its streamed stdout, in order of arrival. */
export class JoinedStderr implements Tap {
  #waiting: Uint8Array[] = [];
  #waitingBytes = 0;
  #room?: PromiseWithResolvers<void>;
  #wake?: () => void;
  #isDismissed = false;

  write(chunk: Uint8Array): Promise<void> | void {
    if (this.#isDismissed) return;
    this.#waiting.push(chunk.slice());
    this.#waitingBytes += chunk.length;
    this.#wake?.();
    if (this.#waitingBytes > MOST_WAITING) return (this.#room ??= Promise.withResolvers()).promise;
  }

  /** Gives stdout and what is written here as one flow, which goes on until `done`. */
  join(stdout: Flow, done: Promise<void>): Flow {
    let isDone = false;
    let stdoutEnded = false;
    let fetching: Promise<void> | undefined;
    const wake = (): void => this.#wake?.();
    done.then(() => isDone = true).then(wake);
    return {
      lending: false,
      take: (): Step<Uint8Array> => {
        const step = stdout.take();
        stdoutEnded = step === END;
        return step !== END && step !== WAIT ? step : this.#take() ?? (stdoutEnded && isDone ? END : WAIT);
      },
      fetch: () => {
        if (!stdoutEnded) fetching ??= stdout.fetch().then(() => fetching = undefined).then(wake);
        return new Promise((resolve) => this.#wake = resolve);
      },
    };
  }

  /** Drops what is waiting, and all that comes from now on. */
  dismiss(): void {
    this.#isDismissed = true;
    while (this.#take());
  }

  #take(): Uint8Array | undefined {
    const chunk = this.#waiting.shift();
    this.#waitingBytes -= chunk?.length ?? 0;
    if (this.#waitingBytes === 0) {
      this.#room?.resolve();
      this.#room = undefined;
    }
    return chunk;
  }
}
