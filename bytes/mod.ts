/**
 * Streams of bytes: files, commands, compression, and the stages to and from text. The main module exports them as
 * `Bytes`.
 *
 * @example
 * ```ts
 * import * as Bytes from "@terrapin/shell/bytes";
 *
 * await Bytes.output("app.log.gz", Bytes.input("app.log").pipe(Bytes.compress({ level: 9 })));
 * ```
 *
 * @module
 */

export { INHERIT, ProcFailed, ShellFailed } from "../process/mod.ts";
export * from "./commands.ts";
export {
  type CompressionFormat,
  type CompressOptions,
  type DecompressOptions,
  defaultWindowBits,
} from "./compression/options.ts";
export * from "./compression/stages.ts";
export * from "./streams.ts";
export * from "./text.ts";
