// Runs a test of rehearsals while Deno's own calls are trapped. It needs no permission, so that real_test.ts can
// run these tests again with no flags.

// Deno looks at the standard streams as it loads this.
import "node:process";
import { assertEquals } from "@std/assert";

const UNTRAPPED = /^(inspect|test|bench|[A-Z].*)$/;

/** Replaces whatever reaches the outside with a function that notes its name and throws. */
export function trapOutside() {
  const [touched, undo] = [[], new DisposableStack()];
  const trap = (owner, label, names) => {
    for (const name of names) {
      const before = Object.getOwnPropertyDescriptor(owner, name);
      const value = function () {
        touched.push(`${label}${name}`);
        throw new Error(`${label}${name} was called`);
      };
      Object.defineProperty(owner, name, { value, configurable: true, writable: true });
      undo.defer(() => before ? Object.defineProperty(owner, name, before) : delete owner[name]);
    }
  };
  const calls = Object.keys(Deno).filter((name) => typeof Deno[name] === "function" && !UNTRAPPED.test(name));
  trap(Deno, "Deno.", [...calls, "Command"]);
  trap(Deno.env, "Deno.env.", ["get", "set", "has", "delete", "toObject"]);
  trap(Deno.stdin, "Deno.stdin.", ["read", "readSync", "setRaw", "isTerminal"]);
  for (const name of ["stdout", "stderr"]) trap(Deno[name], `Deno.${name}.`, ["write", "writeSync", "isTerminal"]);
  trap(console, "console.", ["log", "error", "warn"]);
  trap(globalThis, "", ["fetch"]);
  return { touched, [Symbol.dispose]: () => undo.dispose() };
}

/** A test of rehearsals, with leak sanitizers. */
export function test(name, body) {
  Deno.test({ name, sanitizeOps: true, sanitizeResources: true }, async () => {
    using trap = trapOutside();
    await body();
    assertEquals([trap.touched, Deno.exitCode], [[], 0]);
  });
}

export const encode = (text) => new TextEncoder().encode(text);
