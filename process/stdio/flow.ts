// The two ways to get at a child's output: reading it, and watching it pass.

import type { Step } from "../../shell/mod.ts";

/** Chunks that are read on demand. */
export interface Flow {
  /** Whether the consumer is done with a chunk when it asks for the next, so that chunks need not be copied. */
  lending: boolean;
  /** Gives the next chunk if it has been read. */
  take(): Step<Uint8Array>;
  /** Resolves when `take` is worth calling again. */
  fetch(): Promise<void>;
}

/** Sees each chunk of an output as it is read, and must copy what it keeps. */
export interface Tap {
  /** No more is read until a promise from this has resolved. */
  write(chunk: Uint8Array): Promise<void> | void;
  /** Learns that nothing more will come. */
  end?(): void;
}
