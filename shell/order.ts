// The order and the equality of values, for sorting and for dropping duplicates.

import { describe } from "./checks.ts";

/** Orders numbers and dates by value, strings by code point, and arrays item by item. NaN comes last. */
export function compare(who: string, a: unknown, b: unknown): number {
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (isNumeric(a) && isNumeric(b)) return a < b ? -1 : a > b ? 1 : Number(a !== a) - Number(b !== b);
  if (a instanceof Date && b instanceof Date) return compare(who, a.getTime(), b.getTime());
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = compare(who, a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  throw new TypeError(
    `${who} cannot compare ${describe(a)} with ${describe(b)}: use sortOn with a number, string, date or array as key`,
  );
}

function isNumeric(value: unknown): value is number {
  return typeof value === "number" || typeof value === "bigint" || typeof value === "boolean";
}

/** JavaScript's `<` compares UTF-16 units, which puts emoji before U+E000 to U+FFFF. */
function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) === b.charCodeAt(i)) continue;
    const inPair = i > 0 && (a.codePointAt(i - 1)! > 0xffff || b.codePointAt(i - 1)! > 0xffff);
    const at = inPair ? i - 1 : i;
    return a.codePointAt(at)! - b.codePointAt(at)!;
  }
  return a.length - b.length;
}

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/**
 * Gives a primitive that is the same for equal values. Arrays, plain objects, dates, URLs and bytes are equal by
 * content, and any other object only to itself.
 */
export function equalityKey(value: unknown): unknown {
  if (typeof value === "string") return value[0] === "\0" ? `\0${spell(value)}` : value;
  return typeof value === "object" && value !== null ? `\0${spell(value)}` : value;
}

function spell(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Object(value) !== value) return typeof value === "bigint" ? `${value}n` : String(value);
  if (Array.isArray(value)) return `[${value.map(spell)}]`;
  if (value instanceof Uint8Array) return `bytes(${value.join()})`;
  if (value instanceof Date) return `date(${value.getTime()})`;
  if (value instanceof URL) return `url(${spell(value.href)})`;
  const object = value as Record<string, unknown>;
  if (isPlainObject(object)) return `{${Object.keys(object).sort().map((key) => spell(key) + spell(object[key]))}}`;
  if (!identities.has(object)) identities.set(object, ++lastIdentity);
  return `#${identities.get(object)}`;
}

/** Whether an object is an instance of no class. */
export function isPlainObject(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}
