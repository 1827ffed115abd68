// Turns the template of `$` into a program and its arguments.

import { locationOf, mask, siteOfCaller, warn } from "../../host/mod.ts";
import { refuse } from "../../shell/mod.ts";
import { WordParser } from "./word_parser.ts";

/** A template in a loop is the same object each time. */
const warnedOf = new WeakSet<TemplateStringsArray>();

function warnOnce(template: TemplateStringsArray, warnings: readonly string[]): void {
  if (warnings.length === 0 || warnedOf.has(template)) return;
  warnedOf.add(template);
  const location = locationOf(siteOfCaller());
  for (const warning of warnings) warn(warning + (location ? `\n    at ${location}` : ""));
}

/** Gives the program and the arguments that a template spells. */
export function wordsOf(template: TemplateStringsArray, values: readonly unknown[]): string[] {
  if (!Array.isArray(template?.raw)) {
    const advice = Object.getPrototypeOf(template ?? "") === Object.prototype
      ? "for options, write $.with(options)`…`"
      : "for a program and an array of arguments, use procs";
    refuse("$", "a template, as in $`git status`", typeof template === "string" ? mask(template) : template, advice);
  }
  const parser = new WordParser();
  template.raw.forEach((text, i) => {
    if (i > 0) parser.value(values[i - 1], text, i === values.length);
    parser.literal(template.raw, i);
  });
  const words = parser.finish();
  if (!words[0]) throw new TypeError("$ needs the name of a program, as in $`git status`, but its first word is empty");
  warnOnce(template, [...parser.warnings.values()]);
  return words;
}
