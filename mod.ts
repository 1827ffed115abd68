/**
 * Typed shell scripts for Deno, after Haskell's turtle. This module holds the prelude, flat, and the namespaces
 * `Bytes`, `Temp`, `P` and `Folds`. Importing it asks for no permission and installs no handler.
 *
 * @example
 * ```ts
 * import { $, grep, input, limit, output, P, sed } from "@terrapin/shell";
 *
 * const anonymous = sed(P.plus(P.digit).map(() => "N"));
 * await output("errors.txt", input("app.log").pipe(grep("ERROR"), anonymous, $`sort -u`, limit(100)));
 * ```
 *
 * @module
 */

export * from "./prelude/mod.ts";
/** Streams of bytes: files, commands and compression. */
export * as Bytes from "./bytes/mod.ts";
/** Typed patterns. */
export * as P from "./pattern/mod.ts";
/** Summaries for `Shell.fold`. */
export * as Folds from "./shell/folds.ts";
/** Temporary files and folders, and other scoped resources. */
export * as Temp from "./temp/mod.ts";
