// Lets the script end while a read of stdin is pending. Deno offers this only under two private symbols.

import { tried } from "../errors/restate.ts";

/**
 * Says whether a pending read of stdin keeps the script alive. Unless both symbols are there, every read does so: the
 * script may then wait for one more line, but never ends too early.
 */
export function keepAliveForStdin(hold: boolean): void {
  const symbols = Object.getOwnPropertySymbols(Object.getPrototypeOf(Deno.stdin));
  const [ref, unref] = ["REF", "UNREF"].map((name) => {
    const key = symbols.find(({ description }) => description === name);
    return key && Reflect.get(Deno.stdin, key);
  });
  if (typeof ref === "function" && typeof unref === "function") tried(() => (hold ? ref : unref).call(Deno.stdin));
}
