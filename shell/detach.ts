/** Copies a string. V8 makes a long substring a view, which keeps the whole block that it was cut from alive. */
export function detach<T>(item: T): T {
  return typeof item === "string" && item.length > 12 ? (" " + item).slice(1) as T : item;
}
