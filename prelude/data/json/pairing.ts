// Works out which old element or member each new one continues, in linear time.

import type { JsonNode } from "./parse.ts";
import { isContainer, RawJson } from "./serialize.ts";

/** An element or a member of the new value. */
export interface Pair {
  key?: string;
  value: unknown;
  /** The index of the old child whose text it takes over, if any. */
  from?: number;
  /** Whether it might as well continue another old child. */
  isGuess?: boolean;
}

/** Gives a short text that two values share only if they are equal. */
export type Fingerprint = (value: unknown) => string;

/** Makes a `Fingerprint` that looks into each array and object only once. */
export function newFingerprint(): Fingerprint {
  const byContent = new Map<string, string>();
  const byIdentity = new Map<object, string>();
  return function fingerprint(value: unknown): string {
    if (RawJson.isRawJSON(value)) return `raw ${value.rawJSON}`;
    if (!isContainer(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
    if (!byIdentity.has(value)) {
      const content = Array.isArray(value) ? `[${value.map(fingerprint)}` : `{${partsOf(value, fingerprint)}`;
      if (!byContent.has(content)) byContent.set(content, `#${byContent.size}`);
      byIdentity.set(value, byContent.get(content)!);
    }
    return byIdentity.get(value)!;
  };
}

/** The fingerprints of what a value holds, with their keys. */
function partsOf(value: unknown, fingerprint: Fingerprint): string[] {
  if (!isContainer(value)) return [];
  if (Array.isArray(value)) return value.map(fingerprint);
  return Object.keys(value).map((key) => `${JSON.stringify(key)}:${fingerprint(value[key])}`);
}

/** Pairs the elements of arrays: first those that are equal, then those that are alike, and the rest by position. */
export function pairElements(old: readonly unknown[], values: readonly unknown[], fingerprint: Fingerprint): Pair[] {
  const [before, after] = [old.map(fingerprint), values.map(fingerprint)];
  const pairs = values.map((value): Pair => ({ value }));
  const free = new Set(old.keys());
  const take = (at: number, from: number | undefined): boolean => {
    if (from === undefined || pairs[at].from !== undefined || !free.delete(from)) return false;
    pairs[at].from = from;
    return true;
  };
  const takeIfEqual = (at: number, from: number): boolean =>
    at in after && after[at] === before[from] && take(at, from);

  // Among equal elements, prefer the one that has not moved, counting from either end.
  for (let at = 0; takeIfEqual(at, at); at++);
  for (let back = 1; takeIfEqual(values.length - back, old.length - back); back++);
  if (old.length === values.length) pairs.forEach((_, at) => takeIfEqual(at, at));
  const equals = Map.groupBy([...free].reverse(), (from) => before[from]);
  pairs.forEach((pair, at) => pair.from === undefined && take(at, equals.get(after[at])?.pop()));

  const changed = new Set([...free].map((from) => before[from]));
  const severalChanged = free.size > 1;
  pairs.forEach((pair, at) => pair.isGuess = pair.from === undefined ? severalChanged : changed.has(after[at]));

  // A part that only one old element has, such as a name, tells which it is.
  const owners = new Map<string, number | undefined>();
  for (const from of free) {
    for (const part of new Set(partsOf(old[from], fingerprint))) owners.set(part, owners.has(part) ? undefined : from);
  }
  pairs.forEach(({ from, value }, at) => {
    if (from !== undefined) return;
    const votes = partsOf(value, fingerprint).map((part) => owners.get(part)).filter((owner) => free.has(owner!));
    take(at, mostCommon(votes));
  });

  let previous = -1;
  pairs.forEach((pair, at) => {
    take(at, previous + 1);
    previous = pair.from ?? previous;
  });
  return pairs;
}

/** The item that occurs most often. Of several, the first. */
export function mostCommon<T>(items: readonly T[]): T | undefined {
  const groups = [...Map.groupBy(items, (item) => item).values()];
  return groups.reduce((best, group) => group.length > best.length ? group : best, [])[0];
}

/** JavaScript lists such keys first and in numeric order, whatever order the file or the script gave them. */
function isArrayIndex(key: string): boolean {
  return /^(0|[1-9]\d*)$/.test(key) && Number(key) < 2 ** 32 - 1;
}

/**
 * Pairs the members of objects by key, and puts them in the order of the new object. What an object cannot express
 * stays as in the file: where keys such as "404" stand, and the repeats of a key.
 */
export function pairMembers(
  old: readonly JsonNode[],
  object: Record<string, unknown>,
  fingerprint: Fingerprint,
): Pair[] {
  const keys = keysAfterRenaming(old, object, fingerprint);
  const places = Map.groupBy(keys.keys(), (from) => keys[from]);
  const pairAt = (from: number): Pair => {
    const key = keys[from];
    // Of a repeated key, the last gives the value.
    return { key, from, value: places.get(key)!.at(-1) === from ? object[key] : old[from].value };
  };
  const [indexes, names] = [true, false].map((wanted) =>
    Object.keys(object).filter((key) => isArrayIndex(key) === wanted)
  );

  // A new key goes before the next old one of its kind, or else to the end.
  const addedBefore = new Map<number, Pair[]>();
  const addedLast = [indexes, names].flatMap((kind) => {
    let added: Pair[] = [];
    for (const key of kind) {
      if (!places.has(key)) added.push({ key, value: object[key] });
      else {
        addedBefore.set(places.get(key)![0], added);
        added = [];
      }
    }
    return added;
  });

  const namesInOrder = names.filter((key) => places.has(key)).values();
  const placed = new Set<string>();
  return keys.flatMap((key, at) => {
    if (!Object.hasOwn(object, key)) return [];
    if (places.get(key)![0] !== at) return placed.has(key) ? [pairAt(at)] : [];
    const next = isArrayIndex(key) ? key : namesInOrder.next().value!;
    placed.add(next);
    // A key that has moved past its own repeats brings them along, since the last must stay the last.
    const [first, ...repeats] = places.get(next)!;
    return [...addedBefore.get(first) ?? [], pairAt(first), ...repeats.filter((from) => from < at).map(pairAt)];
  }).concat(addedLast);
}

/** The old keys. One that is gone counts as renamed if a new key has the same array or object. */
function keysAfterRenaming(
  old: readonly JsonNode[],
  object: Record<string, unknown>,
  fingerprint: Fingerprint,
): string[] {
  const keys = old.map(({ key }) => key!.name);
  const known = new Set(keys);
  const added = Map.groupBy(
    Object.keys(object).filter((key) => !known.has(key)).reverse(),
    (key) => fingerprint(object[key]),
  );
  const gone = Map.groupBy(
    old.filter(({ key }) => !Object.hasOwn(object, key!.name)),
    ({ value }) => fingerprint(value),
  );
  return keys.map((key, at) => {
    if (Object.hasOwn(object, key) || old[at].children.length === 0) return key;
    const content = fingerprint(old[at].value);
    return gone.get(content)!.length === 1 ? added.get(content)?.pop() ?? key : key;
  });
}
