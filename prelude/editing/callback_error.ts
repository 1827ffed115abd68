import { quietEndingOf } from "../../host/mod.ts";

/** The messages that errors had at first, since a script may throw one object many times. */
const ownMessages = new WeakMap<Error, string>();

/**
 * Adds to the message of a callback's error where in which file it was thrown, and gives that same error back, so that
 * the script can still recognise it. `line` is such as `"line 3"`.
 */
export function located(error: unknown, file: string, line: string): unknown {
  if (!(error instanceof Error)) return error;
  // The message of `die` is the script's last word to its user, and stays as it was written.
  if (quietEndingOf(error)?.message !== undefined) return error;
  const { message: old, stack } = error;
  if (!ownMessages.has(error)) ownMessages.set(error, old);
  const message = `${ownMessages.get(error)} (while editing ${file}, ${line})`;
  // Unlike an assignment, this works on a DOMException and does not throw on a frozen error.
  const set = (key: string, value: unknown): boolean =>
    Reflect.defineProperty(error, key, { value, writable: true, configurable: true });
  set("message", message);
  if (old) set("stack", stack?.replace(`: ${old}`, () => `: ${message}`));
  return error;
}
