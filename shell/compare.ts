// Compares values by their content: to tell equal ones, to sort them and to count them.

import { describe } from "./checks.ts";

/** V8 hashes a longer string by its length alone, so a table of such strings takes quadratic time to fill. */
const LONGEST_HASHED = 16_383;

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** Copies a string. V8 makes a long substring a view, which keeps the whole block that it was cut from alive. */
export function detach<T>(item: T): T {
  return typeof item === "string" && item.length > 12 ? (" " + item).slice(1) as T : item;
}

/**
 * Gives a primitive that is the same for equal values. Arrays, plain objects, dates, URLs and bytes are equal by
 * content, and any other object only to itself.
 */
export function equalityKey(value: unknown): unknown {
  if (typeof value === "string") return value[0] === "\0" ? `\0${spell(value, [])}` : value;
  return typeof value === "object" && value !== null ? `\0${spell(value, [])}` : value;
}

function spell(value: unknown, around: object[]): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Object(value) !== value) return typeof value === "bigint" ? `${value}n` : String(value);
  if (value instanceof Uint8Array) return `bytes(${value.join()})`;
  if (value instanceof Date) return `date(${value.getTime()})`;
  if (value instanceof URL) return `url(${spell(value.href, around)})`;
  const object = value as Record<string, unknown>;
  if ((Array.isArray(value) || isPlainObject(object)) && !around.includes(object)) {
    const inner = (part: unknown): string => spell(part, [...around, object]);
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
function isLong(key: unknown): key is string {
  return typeof key === "string" && key.length > LONGEST_HASHED;
}

/** Makes an `equalityKey` that is fit for a table. A long one is spelled as the numbers of its pieces. */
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

/** A plain `Map` takes this many long keys in its stride. */
const FEW_LONG_KEYS = 100;

/** How often each value has been seen, in the order of first appearance. */
export class Counter<K> {
  readonly #keyOf = tableKeys();
  readonly #counts = new Map<unknown, [K, number]>();

  add(value: K): void {
    const key = this.#keyOf(value);
    const entry = this.#counts.get(key);
    if (entry) return void entry[1]++;
    const kept = detach(value);
    this.#counts.set(key === value ? kept : key, [kept, 1]);
  }

  entries(): [K, number][] {
    return [...this.#counts.values()];
  }

  toMap(): Map<K, number> {
    const entries = this.entries();
    if (entries.filter(([key]) => isLong(key)).length <= FEW_LONG_KEYS) return new Map(entries);
    return entries.reduce((map, [key, count]) => map.set(key, count), new LongKeyMap<K, number>());
  }
}

/** A `Map` that stays fast with many long strings as keys, by storing a box in the place of each. */
class LongKeyMap<K, V> extends Map<K, V> {
  readonly #keyOf = tableKeys();
  readonly #boxes = new Map<unknown, K>();
  readonly #texts = new Map<K, K>();

  override get(key: K): V | undefined {
    return super.get(this.#boxed(key));
  }

  override has(key: K): boolean {
    return super.has(this.#boxed(key));
  }

  override set(key: K, value: V): this {
    return super.set(this.#boxed(key), value);
  }

  override delete(key: K): boolean {
    return super.delete(this.#boxed(key));
  }

  override keys(): MapIterator<K> {
    return super.keys().map((key) => this.#texts.get(key) ?? key);
  }

  override entries(): MapIterator<[K, V]> {
    return super.entries().map(([key, value]): [K, V] => [this.#texts.get(key) ?? key, value]);
  }

  override [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries();
  }

  override forEach(visit: (value: V, key: K, map: Map<K, V>) => void, self?: unknown): void {
    for (const [key, value] of this) visit.call(self, value, key, this);
  }

  #boxed(key: K): K {
    if (!isLong(key)) return key;
    const short = this.#keyOf(key);
    if (!this.#boxes.has(short)) {
      const box: K = Object(key);
      this.#boxes.set(short, box);
      this.#texts.set(box, key);
    }
    return this.#boxes.get(short)!;
  }
}
