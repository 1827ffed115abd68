// All that the library asks of a running program. `spawn.ts` makes one with Deno, and `stand_in.ts` from an answer.

import type { Exit } from "../command/results.ts";
import type { StdinPipe } from "../stdio/stdin_pipe.ts";
import type { Channel, OutputWiring } from "../stdio/wiring.ts";

/** What the three standard streams of a new process are connected to. */
export type Stdio = Record<"stdin" | Channel, OutputWiring["stdio"]>;

/** A running program. */
export interface Process {
  readonly pid: number;
  /** Whether the system knows of it, so that signals concern it. */
  readonly isReal: boolean;
  /** Resolves to an error of the script's own code, if that plays the program and throws. */
  readonly fault?: Promise<unknown>;
  /** Resolves when it has ended. It never rejects. */
  readonly exited: Promise<Exit>;
  /** Takes over its stdin, which must be piped. This has to be called before another process starts. */
  takeStdin(): StdinPipe;
  /** Takes over an output that is piped, as a stream of the type `"bytes"`. */
  takeOutput(channel: Channel): ReadableStream<Uint8Array>;
  /** Sends it a signal, unless it has ended. */
  kill(signal: Deno.Signal): void;
  /** Says whether it keeps the script alive, as it does at first. */
  holdScript(hold: boolean): void;
}
