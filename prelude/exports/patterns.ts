export { cut, type Matcher } from "../../pattern/matcher.ts";
export type { Pattern } from "../../pattern/pattern.ts";
export type { Replacement } from "../../pattern/substitute.ts";
export * from "../editing/inplace.ts";
export * from "../lines/sed.ts";
