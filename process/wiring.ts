// The terms in which the parts of a run say where a child's output goes.

import type { OpenPipe } from "../disk/mod.ts";
import type { Step } from "../shell/mod.ts";
import type { FileSpot } from "./job.ts";

/** One of a child's two outputs. */
export type Channel = "stdout" | "stderr";

/** Who takes an output: a list that gathers it, or a reader that streams it. */
export type Taker = Uint8Array[] | "stream";

/** Sees each chunk of an output as it is read, and must copy what it keeps. */
export interface Tap {
  /** No more is read until a promise from this has resolved. */
  write(chunk: Uint8Array): Promise<void> | void;
  /** Learns that nothing more will come. */
  end?(): void;
}

/** The file of `.to`. If it has been `opened` already, it is left open. */
export interface Destination extends FileSpot {
  opened?: { file: Deno.FsFile; path: string };
}

/** Who takes the outputs of a run. */
export interface Takers {
  stdout?: Taker;
  stderr?: Taker;
}

/** What a caller asks of a run. */
export interface Wants extends Takers {
  into?: Destination;
  /** Whether the script goes on beside it. */
  background?: boolean;
  /** Makes a tap for the final stdout, and one for each stderr. */
  watch?: () => Tap;
}

/** Where one output of one child goes. */
export interface Outlet {
  /** What Deno is told. A number is a descriptor. */
  stdio: "inherit" | "null" | "piped" | number;
  /** Whether the child itself writes to the script's stdout or stderr. */
  onScreen?: boolean;
  taker?: Taker;
  taps?: readonly Tap[];
  /** Whether its end is kept for an error. */
  keepTail?: boolean;
}

/** Chunks that are read on demand. */
export interface Flow {
  /** Whether the consumer is done with a chunk when it asks for the next, so that chunks need not be copied. */
  lending: boolean;
  /** Gives the next chunk if it has been read. */
  take(): Step<Uint8Array>;
  /** Resolves when `take` is worth calling again. */
  fetch(): Promise<void>;
}

/** Further output on its way into a streamed stdout. */
export interface Tributary {
  /** Gives both as one flow, which goes on until `done`. */
  join(stdout: Flow, done: Promise<void>): Flow;
  /** Drops whatever comes from now on. */
  dismiss(): void;
}

/** Where both outputs of one child go. */
export interface Wiring extends Record<Channel, Outlet> {
  tributary?: Tributary;
  /** The stdout of the stage before, if the child reads that by itself. Its input then only tells how that stage ends. */
  stdin?: OpenPipe;
  /** Closes the files of the whole pipeline, whose last child this is. */
  release?(): void;
}
