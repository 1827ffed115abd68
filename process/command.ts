import type { Printable } from "../io/text/line_writer.ts";
import type { Shell } from "../shell/shell.ts";
import type { CapturedWithErr } from "./level.ts";
import type { Argument, CommandOptions } from "./options.ts";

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
  /** The same command with more options. In a pipeline, `stdin` goes to the first stage and the rest to every stage. */
  with(options: CommandOptions): Command;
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
  (template: TemplateStringsArray, ...values: (Argument | readonly Argument[])[]): Command;
  /** Makes a preset, whose commands all have these options. */
  with(options: CommandOptions): CommandTag;
}
