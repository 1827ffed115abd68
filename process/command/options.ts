// The options of commands, as a user writes them.

import type { PathLike } from "../../disk/mod.ts";
import type { Secret } from "../../host/mod.ts";
import type { Printable } from "../../io/text/line_writer.ts";
import type { ReadOptions } from "../../io/text/options.ts";
import type { Source } from "../../shell/mod.ts";
import type { Answer } from "./answer.ts";

/** As a command's `stdin`, gives it the script's own standard input. Permissions: none. */
export const INHERIT: unique symbol = Symbol("INHERIT");

/** One argument of a command. A `file:` URL stands for its path. */
export type Argument = string | number | bigint | URL;

/**
 * What becomes of an output. `"inherit"` shows it and `"null"` drops it, unless it is gathered or streamed. `"tee"`
 * shows it even then. `{ file, append }` writes it through to a file, as `>` and `>>` do, and not to the terminal.
 */
export type Redirection = "inherit" | "null" | "tee" | { file: PathLike; append?: boolean };

/** How a child is started, reported and stopped. */
export interface ProcessOptions {
  /** The child's working directory. */
  cwd?: PathLike;
  /** Variables to add. An `undefined` value removes that variable, which needs `--allow-env` for its name. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Starts from an empty environment. */
  clearEnv?: boolean;
  /** Folders to put before `PATH`. Relative ones start at `cwd`. Needs `--allow-env=PATH`, unless `env` sets that. */
  extraPath?: PathLike | readonly PathLike[];
  /** What becomes of stdout. A call that asks for the output always gets it. Default: `"inherit"`. */
  stdout?: Redirection;
  /** What becomes of stderr. `"stdout"` is `2>&1`. It overrides `quiet`. */
  stderr?: Redirection | "stdout";
  /** Starts each line that is shown with `[prefix] `, and keeps it apart from the lines of other commands. */
  prefix?: string;
  /** Stops the child, and throws, when it is aborted. */
  signal?: AbortSignal;
  /** Stops the child, and throws, if it is still running after this long. */
  timeoutMs?: number;
  /** How long a child that is being stopped has between SIGTERM and SIGKILL. Default: 2000. */
  killAfterMs?: number;
  /**
   * How long a stage may go on once its reader has finished. With `Infinity` it meets a closed pipe, as in a shell, and
   * runs to its own end. Default: 500, or less if it writes another 1 MiB.
   */
  lingerMs?: number;
  /** Exit codes that count as success besides 0, such as 1 for `grep`. Death by a signal never does. */
  okCodes?: readonly number[];
  /** Keeps stderr off the terminal, and its last 8 KiB for the error. */
  quiet?: boolean;
  /** Prints the command on stderr first, in a form that can be pasted into a shell. */
  echo?: boolean;
  /** Says that the command changes nothing, so that it runs even in a dry run. It overrides a scope's list. */
  harmless?: boolean;
  /** What stands in for the command in a dry run, which still reports it. A real run ignores this. */
  pretend?: Answer;
}

/** Options of every function that runs a command. */
export interface CommandOptions extends ProcessOptions, ReadOptions {
  /**
   * What the child reads: the text or bytes themselves, a source of lines or of chunks, or `INHERIT`. Without it, a
   * command whose output is gathered or streamed gets an empty stdin, and one that is only awaited inherits it.
   */
  stdin?: string | Uint8Array | Source<Printable | Uint8Array> | typeof INHERIT;
}

/** Options of the functions that run a shell script. */
export interface ShellOptions extends CommandOptions {
  /** The script's `$1`, `$2` and so on. This is the safe way to pass it text. */
  args?: readonly Argument[];
}

/** A program, its arguments and its options in one object. */
export interface CommandSpec extends CommandOptions {
  /** The program's name or path. */
  command: string | URL;
  /** Its arguments. */
  args?: readonly Argument[];
}

/** The options `O`, in which `stdin`, the values of `env` and the items of `args` may also be secrets. */
export type WithSecrets<O> = {
  [K in keyof O]: K extends "stdin" ? O[K] | Secret
    : K extends "env" ? Readonly<Record<string, string | Secret | undefined>>
    : K extends "args" ? readonly (Argument | Secret)[]
    : O[K];
};

/** Defaults for the commands in a scope, which their own options override. */
export type CommandDefaults = Pick<
  ProcessOptions,
  "echo" | "quiet" | "prefix" | "extraPath" | "stdout" | "stderr" | "timeoutMs"
>;
