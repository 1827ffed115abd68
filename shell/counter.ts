// Counts how often each value occurs.

import { detach } from "./detach.ts";
import { isLong, tableKeys } from "./keys.ts";

/** Up to this many long keys, a plain `Map` is fast enough. */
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

/** A `Map` that stays fast with many long strings as keys, by storing a `String` object in the place of each. */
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
