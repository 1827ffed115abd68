/**
 * Typed patterns: parsers that read like regular expressions, yield typed values, and match in linear time. The main
 * module exports them as `P`.
 *
 * @example
 * ```ts
 * import * as P from "@terrapin/shell/pattern";
 *
 * P.parse(P.seq(P.plus(P.letter), "=", P.decimal), "port=80"); // ["port", "=", 80]
 * ```
 *
 * @module
 */

export * from "./characters.ts";
export {
  between,
  choice,
  concat,
  fixed,
  invert,
  lazy,
  once,
  option,
  optional,
  pure,
  selfless,
  seq,
  skip,
  within,
} from "./combinators.ts";
export type { Pattern, ValueOf } from "./pattern.ts";
export * from "./placement.ts";
export * from "./repetition.ts";
export * from "./run.ts";
