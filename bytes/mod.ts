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

export { ProcFailed, ShellFailed } from "../process/failure.ts";
export * from "./commands/capture.ts";
export { INHERIT } from "./commands/options.ts";
export * from "./commands/run.ts";
export * from "./commands/stream.ts";
export { compress } from "./compression/compress.ts";
export { decompress } from "./compression/decompress.ts";
export {
  type CompressionFormat,
  type CompressOptions,
  type DecompressOptions,
  defaultWindowBits,
} from "./compression/formats.ts";
export {
  append,
  appendBinaryFile,
  type ByteSource,
  outhandle,
  output,
  stderr,
  stdout,
  strict,
  writeBinaryFile,
} from "./io/sinks.ts";
export * from "./io/sources.ts";
export * from "./text/stages.ts";
