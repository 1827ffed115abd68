// `deno run` checks no types, so each public function checks its arguments and says what to write instead.

/** Names a value in an error message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Promise) return "a promise (is an await missing?)";
  if (Array.isArray(value)) return "an array";
  const kind = value.constructor?.name;
  return kind && kind !== "Object" ? `an instance of ${kind}` : "an object";
}

/** Throws the `TypeError` for a wrong argument of the function `who`. */
export function refuse(who: string, wanted: string, got: unknown, advice?: string): never {
  throw new TypeError(`${who} needs ${wanted}, but got ${describe(got)}${advice ? `: ${advice}` : ""}`);
}

/** Refuses anything but a function. */
export function checkFunction(who: string, value: unknown): void {
  if (typeof value !== "function") refuse(who, "a function", value);
}

/** Refuses anything but a string. */
export function checkString(who: string, value: unknown, wanted = "a string"): asserts value is string {
  if (typeof value !== "string") refuse(who, wanted, value);
}

/** Refuses anything but a whole number of at least `least`, or `Infinity`. */
export function checkCount(who: string, value: unknown, least = 0): void {
  const whole = Number.isInteger(value) || value === Infinity;
  if (!whole || (value as number) < least) refuse(who, `a whole number of ${least} or more`, value);
}

/** Refuses anything but a number that is not negative. */
export function checkAmount(who: string, value: unknown): void {
  if (typeof value !== "number" || !(value >= 0)) refuse(who, "a number of 0 or more", value);
}

/**
 * For names that other libraries have: what to write here instead. A key lists, with spaces between them, the names
 * that get the same advice. Of two keys with one name, the later counts.
 */
export type Hints = Readonly<Record<string, string>>;

/** Refuses anything but an object with only the `known` keys, since a misspelt option would be ignored in silence. */
export function checkOptions(who: string, options: unknown, known: readonly string[], hints: Hints = {}): void {
  if (typeof options !== "object" || options === null || isSequence(options) || isValue(options)) {
    refuse(who, `an object of options (${known.join(", ")})`, options);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    const [, advice] = Object.entries(hints).findLast(([names]) => names.split(" ").includes(key)) ?? [];
    throw new TypeError(`${who} has no option "${key}": ${advice ?? `use one of ${known.join(", ")}`}`);
  }
}

/** Objects of these kinds have no enumerable keys, and so would pass for empty options. */
function isValue(given: object): boolean {
  return given instanceof Promise || given instanceof Date || given instanceof RegExp || given instanceof Error;
}

/** Whether the value is a stream, or an object that can be iterated in either way. */
export function isSequence(value: unknown): boolean {
  return typeof value === "object" && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);
}

/** Whether `await` would wait for the value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && value !== null && typeof (value as PromiseLike<unknown>).then === "function";
}

/** Refuses anything but true, false or nothing. */
export function checkFlag(who: string, value: unknown): void {
  if (value !== undefined && typeof value !== "boolean") refuse(who, "true or false", value);
}

/**
 * How many of a call's arguments the user wrote. A function that is passed to `map`, `forEach` or `parallelMap` also
 * gets an index and the collection, or a signal, and those are recognised by their types.
 */
function meantCount(given: ArrayLike<unknown>): number {
  const { length } = given;
  if (length < 2) return length;
  const last = given[length - 1];
  if (length === 2) return typeof last === "number" || last instanceof AbortSignal ? 1 : 2;
  const key = given[length - 2];
  const isIndexed = typeof key === "number" && typeof last === "object" && last !== null && "length" in last;
  const isKeyed = !Array.isArray(last) && isSequence(last) && "has" in (last as object);
  return length <= 4 && (isIndexed || isKeyed) ? length - 2 : length;
}

/** Refuses arguments beyond the first `count`, apart from those that a function gets for being a callback. */
export function checkArity(who: string, given: ArrayLike<unknown>, count: number, advice?: string): void {
  if (given.length <= count) return;
  const meant = meantCount(given);
  // A function of no arguments may be a callback too, and then even the item is not meant for it.
  if (count === 0 && meant < given.length) return;
  for (let i = count; i < meant; i++) {
    if (given[i] === undefined) continue;
    const takes = count === 0 ? "no arguments" : count === 1 ? "one argument" : `at most ${count} arguments`;
    throw new TypeError(`${who} takes ${takes}, but also got ${describe(given[i])}${advice ? `: ${advice}` : ""}`);
  }
}

/** Checks and gives the options that stand last in a call, at `index`. The index that `map` passes is not one. */
export function optionsIn<O extends object>(
  who: string,
  given: ArrayLike<unknown>,
  index: number,
  known: readonly (keyof O & string)[],
  hints?: Hints,
): Partial<O> {
  checkArity(who, given, index + 1);
  if (given[index] === undefined || meantCount(given) <= index) return {};
  checkOptions(who, given[index], known, hints);
  return given[index] as O;
}

/** `optionsIn` for a function that reads them later. It copies them by name, since a spread drops inherited ones. */
export function settledOptionsIn<O extends object>(
  who: string,
  given: ArrayLike<unknown>,
  index: number,
  known: readonly (keyof O & string)[],
  hints?: Hints,
): Partial<O> {
  const options = optionsIn<O>(who, given, index, known, hints);
  return Object.fromEntries(known.map((key) => [key, options[key]])) as Partial<O>;
}
