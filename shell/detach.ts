/** V8 copies a substring up to this length anyway. */
const LONGEST_COPIED = 12;

/** Copies a string. V8 makes a long substring a view, which keeps the whole block that it was cut from alive. */
export function detach<T>(item: T): T {
  return typeof item === "string" && item.length > LONGEST_COPIED ? (" " + item).slice(1) as T : item;
}
