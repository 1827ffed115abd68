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
  begins,
  between,
  bounded,
  chars,
  chars1,
  choice,
  concat,
  contains,
  count,
  decimal,
  ends,
  fixed,
  has,
  invert,
  lazy,
  leftmost,
  lowerBounded,
  many,
  once,
  option,
  optional,
  plus,
  prefix,
  pure,
  selfless,
  sepBy,
  sepBy1,
  seq,
  signed,
  skip,
  some,
  spaces,
  spaces1,
  star,
  suffix,
  upperBounded,
  within,
} from "./combinators.ts";
export { match, parse, search, test } from "./engine.ts";
export type { Pattern, ValueOf } from "./pattern.ts";
