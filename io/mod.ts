// What the folders above take of reading and writing.

export {
  borrowFrom,
  byHead,
  CHUNK_BYTES,
  ChunkBuffer,
  chunksOf,
  deferredStage,
  lazyLines,
  narrow,
  offering,
  type Shortcuts,
  shortcutsOf,
} from "./chunks.ts";
export { bytesToWrite, skippedInto } from "./command_output.ts";
export { FileReader, plainText, smallFile, smallText } from "./file_reader.ts";
export { checkHandle, positionIn, type ReadHandle, type WriteHandle } from "./handles.ts";
export { danglingEnd, hopsFrom, linkTarget, streamAt } from "./links.ts";
export {
  openToWrite,
  outputMode,
  type OutputOptions,
  standardStreamAt,
  WRITE_THROUGH,
  writeToPath,
} from "./path_writer.ts";
export { SharedInput } from "./shared_input.ts";
export {
  codecFor,
  decodeAll,
  type Decoder,
  markOf,
  type Origin,
  READ_OPTIONS,
  type ReadOptions,
  type ReadSettings,
  readSettings,
  unmarkedUtf16,
  USUAL_READING,
} from "./text/decoder.ts";
export { LineReader, linesOfFile } from "./text/line_reader.ts";
export { encodeLines, lineEncoder, type Printable, textOf } from "./text/line_writer.ts";
export { Splitter } from "./text/splitter.ts";
export { isStandard, type StandardOutput, writeNow, writeToHandle } from "./writer.ts";
