// Says which test files run on which Deno, and in what order.

import { glob, grepFiles } from "../mod.ts";
import { DENOS, NEWEST } from "./denos.ts";

/** Test files to run with one Deno, on one form of the library. */
export interface Pass {
  deno: string;
  library: "source" | "bundle";
  files: string[];
  /** For a file of which only some tests run, a regular expression for their names. */
  filters?: Readonly<Record<string, string | null>>;
}

/** The part of a pass that runs in one process. */
export interface Batch {
  pass: Pass;
  files: string[];
  filter?: string | null;
}

/**
 * The tests of what differs from one Deno to the next, or leans on its internals. The middle versions run only these:
 * in each file, those whose names match, or all.
 */
export const BY_VERSION: Readonly<Record<string, string | null>> = {
  // The native handle of node:zlib, and which formats there are.
  "tests/bytes/compression_test.ts": "^the handle|window size|CompressionStream|without zstd",
  // Reads that are called off, and must not keep the script alive.
  "tests/io/shared_input_test.ts": null,
  "tests/terminal/after_data_test.ts": null,
  "tests/prelude/reading_test.ts": "FIFO|live pipe|without waiting",
  // What fetch decodes, sends again and aborts.
  "tests/prelude/download_test.ts": "as they are sent|redirect|tried again|abort",
  // A descriptor as a child's stdin or output, and the resource of a child's stdin.
  "tests/process/direct_pipe_test.ts": null,
  "tests/process/pipeline_test.ts": "share pipes|closed pipe|had to be stopped|descendant",
  "tests/process/redirection_test.ts": "directly|descriptors|full disk",
  // Pending signals, the table of resources, and a signal that the script sends to itself.
  "tests/process/signals_test.ts": "using|reported|own listener|narrow|defaultPrevented",
  "tests/temp/temp_test.ts": null,
  // How a script ends: by an uncaught error, and with which events.
  "tests/shell/mistakes_test.ts": null,
  "tests/temp/unload_test.ts": null,
  // Whether a lock can be tried, and the errors that a picture must copy.
  "tests/prelude/lock_test.ts": "a wait ends|a script ends|a dry run takes",
  "tests/scopes/picture_test.ts": null,
  // Where Deno's streams keep their state.
  "tests/shell/platform_test.ts": null,
};

/** The files that take longest. They start first, so that no core is left waiting for one at the end. */
export const SLOWEST: readonly string[] = [
  "tests/project/install_test.ts",
  "tests/process/signals_test.ts",
  "tests/process/stopping_test.ts",
  "tests/bytes/compression_test.ts",
  "tests/project/permissions_test.ts",
  "tests/pattern/engines_test.ts",
  "tests/prelude/download_test.ts",
];

/** How many of the other files share a process. Starting one costs as much as many a file's tests. */
const BATCH_SIZE = 4;

/** All on the bundle with the newest Deno and on the source with the oldest, and between them what differs. */
export async function usualPasses(files: string[]): Promise<Pass[]> {
  // A test may need both the source and a newer Deno than the oldest.
  const needSource = await glob(files).pipe(grepFiles("SOURCE_ONLY")).map(({ path }) => path).toArray();
  const differing = files.filter((file) => file in BY_VERSION);
  return [
    { deno: NEWEST, library: "bundle", files },
    { deno: DENOS[0], library: "source", files },
    { deno: NEWEST, library: "source", files: files.filter((file) => needSource.includes(file)) },
    ...DENOS.slice(1, -1).map((deno): Pass => ({ deno, library: "bundle", files: differing, filters: BY_VERSION })),
  ];
}

/** All on the bundle with the newest Deno, and on the source with each of `denos`. */
export function fullPasses(files: string[], denos: readonly string[]): Pass[] {
  return [
    { deno: NEWEST, library: "bundle", files },
    ...denos.map((deno): Pass => ({ deno, library: "source", files })),
  ];
}

function batchesOf(pass: Pass): Batch[] {
  const isAlone = (file: string): boolean => SLOWEST.includes(file) || Boolean(pass.filters?.[file]);
  const batches: Batch[] = pass.files.filter(isAlone)
    .map((file) => ({ pass, files: [file], filter: pass.filters?.[file] }));
  const others = pass.files.filter((file) => !isAlone(file));
  while (others.length > 0) batches.push({ pass, files: others.splice(0, BATCH_SIZE) });
  return batches;
}

/** Divides the passes into batches, in the order in which they start. */
export function schedule(passes: Pass[]): Batch[] {
  const rank = ({ files: [file] }: Batch): number => SLOWEST.includes(file) ? SLOWEST.indexOf(file) : SLOWEST.length;
  return passes.flatMap(batchesOf).sort((a, b) => rank(a) - rank(b));
}
