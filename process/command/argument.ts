// Checks a value that is to reach a program as text.

import { pathOf } from "../../disk/mod.ts";
import { isSecret, mask, reveal } from "../../host/mod.ts";
import { describe, refuse } from "../../shell/mod.ts";

/** Gives the text of an argument that was passed to `who`. That of a secret must pass `mask` before it is shown. */
export function argumentOf(who: string, value: unknown): string {
  if (typeof value !== "string") {
    if (isSecret(value)) return argumentOf(who, reveal(value));
    if (value instanceof URL) return value.protocol === "file:" ? pathOf(who, value) : value.href;
    if (typeof value === "bigint" || (typeof value === "number" && !Number.isNaN(value))) return String(value);
    const advice = typeof Object(value).path === "string"
      ? "pass its .path"
      : typeof Object(value).text === "function"
      ? "pass await its .text()"
      : typeof value === "boolean"
      ? 'for an optional argument, write ...(verbose ? ["-v"] : [])'
      : undefined;
    refuse(who, "a string, a number or a URL as an argument", value, advice);
  }
  if (value.includes("\0") || !value.isWellFormed()) {
    throw new TypeError(
      `${who} cannot pass ${describe(mask(value))} to a program: it holds a NUL or bytes that are not UTF-8`,
    );
  }
  return value;
}
