// The types that say where a child's outputs go.

import type { OpenPipe } from "../../disk/mod.ts";
import type { PinnedFile } from "../plan/pinned_path.ts";
import type { Tap } from "./flow.ts";
import type { JoinedStderr } from "./joined_stderr.ts";

/** One of a child's two outputs. */
export type Channel = "stdout" | "stderr";

/** Who takes an output: a list that gathers it, or a reader that streams it. */
export type Taker = Uint8Array[] | "stream";

/** The file of `.to`. If it has been `opened` already, it is left open. */
export interface Destination extends PinnedFile {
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
  /** Whether it runs in the background. */
  background?: boolean;
  /** Whether the script is given the exit code, and so may act on it. */
  asksForCode?: boolean;
  /** Makes a tap for the final stdout, and one for each stderr. */
  watch?: () => Tap;
}

/** Where one output of one child goes. */
export interface OutputWiring {
  /** What Deno is told. A number is a descriptor. */
  stdio: "inherit" | "null" | "piped" | number;
  /** The script's own output that the child writes to by itself, if it does. */
  screen?: Channel;
  taker?: Taker;
  taps?: readonly Tap[];
  /** Whether its end is kept for an error. */
  keepTail?: boolean;
}

/** Where both outputs of one child go. */
export interface Wiring extends Record<Channel, OutputWiring> {
  /** On the last stage: the stderr that is to be merged into its streamed stdout. */
  joinedStderr?: JoinedStderr;
  /** The stdout of the stage before, if the child reads that by itself. The script then only learns how that ends. */
  stdin?: OpenPipe;
  /** Closes the files of the whole pipeline, whose last child this is. */
  release?(): void;
}
