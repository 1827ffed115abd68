// All that the library asks of a running program. Only `spawn.ts` knows that a process of Deno's lies behind it.

import type { Exit } from "../command/results.ts";
import type { StdinPipe } from "../stdio/stdin_pipe.ts";
import type { Channel, OutputWiring } from "../stdio/wiring.ts";

/** What the three standard streams of a new process are connected to. */
export type Stdio = Record<"stdin" | Channel, OutputWiring["stdio"]>;

/** A running program. */
export interface Process {
  readonly pid: number;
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
