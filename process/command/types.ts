// The public types of `$` and of the commands that it makes.

import type { PathLike } from "../../disk/mod.ts";
import type { Secret } from "../../host/mod.ts";
import type { Printable } from "../../io/text/line_writer.ts";
import type { Matcher } from "../../pattern/matcher.ts";
import type { Shell } from "../../shell/mod.ts";
import type { Argument, CommandOptions, WithSecrets } from "./options.ts";
import type { CapturedWithErr } from "./results.ts";

/** Options of a command's `.start`. */
export interface StartOptions {
  /**
   * A matcher for a line of stdout or stderr, with or without its colours, or a function that is polled until it gives
   * true. A throw means not yet.
   */
  ready?: Matcher | (() => unknown);
  /** How long it has to get ready. Then it is stopped, and the error shows its last lines. Default: 30,000. */
  readyTimeoutMs?: number;
}

/** A command that runs in the background, until the end of an `await using` scope. */
export interface Started extends AsyncDisposable {
  /** The process id, of the last stage in a pipeline. It is 0 if a dry run has skipped the command. */
  readonly pid: number;
  /** Resolves to the exit code. Reading this makes a failure the reader's to handle. */
  readonly exited: Promise<number>;
  /** Stops it, which is no failure, and waits for its end. Throws if it had failed by itself, unless `exited` was read. */
  stop(): Promise<void>;
}

/**
 * A program with its arguments and options, or a pipeline of them. It is immutable and lazy: each `await`, or call of a
 * method that gives output, runs it anew. `await` runs it as `procs` does.
 *
 * It is also a stage, which feeds its input to the program and gives the lines of the output, and a source of those
 * lines. Since it can be awaited, returning it from an async function runs it.
 *
 * @example
 * ```ts
 * import { $, input, stdout } from "@terrapin/shell";
 *
 * const branch = await $`git branch --show-current`.text();
 * await $`git archive ${branch}`.pipe($`ssh backup tar -x`);
 * await stdout(input("names.txt").pipe($`sort -u`));
 * if (!await $`git diff --quiet`.ok()) await $`git diff`.to("changes.patch");
 *
 * await using _server = await $`npm run dev`.with({ prefix: "web" }).start({ ready: "Listening" });
 * await $`npm test`;
 * ```
 */
export interface Command
  extends TransformStream<Printable | Uint8Array, string>, PromiseLike<void>, AsyncIterable<string> {
  /** Runs it, and gives its stdout without the final newline. */
  text(): Promise<string>;
  /** Runs it, and parses its stdout as JSON. The caller vouches for `T`. */
  json<T = unknown>(): Promise<T>;
  /** Runs it, and gives the bytes of its stdout. */
  bytes(): Promise<Uint8Array<ArrayBuffer>>;
  /** Streams the lines of its stdout, as `inproc` does. */
  lines(): Shell<string>;
  /** Runs it as `procStrictWithErr` does. In a pipeline, a failure before the last stage still throws. */
  result(): Promise<CapturedWithErr<string>>;
  /** Runs it as `await` does, and gives its exit code. In a pipeline, a failure before the last stage still throws. */
  code(): Promise<number>;
  /** Runs it as `code` does, and gives whether it succeeded. */
  ok(): Promise<boolean>;
  /**
   * Runs it, and puts the exact bytes of its stdout in a file, which changes only if the command succeeds.
   *
   * Permissions: read and write to the file's folder.
   */
  to(path: PathLike, options?: { append?: boolean }): Promise<void>;
  /** Starts it in the background with an empty stdin, and resolves once it is ready. Its output is still shown. */
  start(options?: StartOptions): Promise<Started>;
  /**
   * The same command with more options. In a pipeline, `stdin` goes to the first stage, `stdout` to the last, and the
   * rest to every stage.
   */
  with(options: WithSecrets<CommandOptions>): Command;
  /** Sends its stdout, untouched, to another command. A failure of any stage throws. */
  pipe(next: Command): Command;
  /** Runs it, as `await` does. */
  then<A = void, B = never>(
    onSuccess?: ((value: void) => A | PromiseLike<A>) | null,
    onFailure?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B>;
  /** Runs it, and handles its failure. */
  catch<B>(onFailure: (error: unknown) => B | PromiseLike<B>): Promise<void | B>;
  /** Runs it, and then calls the function. */
  finally(onEnd: () => void): Promise<void>;
}

/** The type of `$` and of its presets. */
export interface CommandTag {
  /** Makes a command. A value is exactly one argument, and an array is many. */
  (template: TemplateStringsArray, ...values: (Argument | Secret | readonly (Argument | Secret)[])[]): Command;
  /** Makes a preset, whose commands all have these options. */
  with(options: WithSecrets<CommandOptions>): CommandTag;
}
