// Tells equal values by their content, through keys that a `Map` or a `Set` can hold.

import { detach } from "./detach.ts";

/** V8 hashes a longer string by its length alone, so a table of such strings takes quadratic time to fill. */
const LONGEST_HASHED = 16_383;

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/**
 * Gives a primitive that is the same for equal values. Arrays, plain objects, dates, URLs and bytes are equal by
 * content, and any other object only to itself.
 */
export function equalityKey(value: unknown): unknown {
  if (typeof value === "string") return value[0] === "\0" ? `\0${serialize(value, [])}` : value;
  return typeof value === "object" && value !== null ? `\0${serialize(value, [])}` : value;
}

function serialize(value: unknown, around: object[]): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Object(value) !== value) return typeof value === "bigint" ? `${value}n` : String(value);
  if (value instanceof Uint8Array) return `bytes(${value.join()})`;
  if (value instanceof Date) return `date(${value.getTime()})`;
  if (value instanceof URL) return `url(${serialize(value.href, around)})`;
  const object = value as Record<string, unknown>;
  if ((Array.isArray(value) || isPlainObject(object)) && !around.includes(object)) {
    const inner = (part: unknown): string => serialize(part, [...around, object]);
    if (Array.isArray(value)) return `[${value.map(inner)}]`;
    return `{${Object.keys(object).sort().map((key) => JSON.stringify(key) + inner(object[key]))}}`;
  }
  if (!identities.has(object)) identities.set(object, ++lastIdentity);
  return `#${identities.get(object)}`;
}

/** Whether an object is an instance of no class. */
export function isPlainObject(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Whether V8 is slow with a value as the key of a `Map`. */
export function isLong(key: unknown): key is string {
  return typeof key === "string" && key.length > LONGEST_HASHED;
}

/** Like `equalityKey`, but never long: a long key is cut into pieces, and becomes the list of their serial numbers. */
export function tableKeys(): (value: unknown) => unknown {
  const pieces = new Map<string, number>();
  return (value) => {
    let key = equalityKey(value);
    while (isLong(key)) {
      let short = "\0+";
      for (let at = 0; at < key.length; at += LONGEST_HASHED) {
        const piece = key.slice(at, at + LONGEST_HASHED);
        if (!pieces.has(piece)) pieces.set(detach(piece), pieces.size);
        short += `${pieces.get(piece)},`;
      }
      key = short;
    }
    return key;
  };
}
