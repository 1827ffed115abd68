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

/** Refuses anything but an object with only the `known` keys, since a misspelt option would be ignored in silence. */
export function checkOptions(who: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || isSequence(options) || options instanceof Promise) {
    refuse(who, `an object of options (${known.join(", ")})`, options);
  }
  for (const key in options) {
    if (!known.includes(key)) throw new TypeError(`${who} has no option "${key}": use one of ${known.join(", ")}`);
  }
}

/** Whether the value is a stream, or an object that can be iterated in either way. */
export function isSequence(value: unknown): boolean {
  return typeof value === "object" && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);
}

/** Whether `await` would wait for the value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && value !== null && typeof (value as PromiseLike<unknown>).then === "function";
}
