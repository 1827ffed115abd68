// Lets a child write to a file by itself. `Deno.Command` takes a number as `stdout` or `stderr`, which is not
// documented. Newer versions read it as a descriptor of the system's, and older ones as a resource id of Deno's.

import { onWindows } from "../path.ts";
import { builtin } from "../runtime.ts";
import { guard } from "./guard.ts";

/** A number that stands for an open file. */
export interface Descriptor {
  readonly number: number;
  close(): void;
}

interface NodeFiles {
  constants: { O_WRONLY: number; O_APPEND: number };
  openSync(path: string, flags: number): number;
  closeSync(descriptor: number): void;
}

let meaning: "descriptor" | "resource" | "nothing" | undefined;

/** What a number means to Deno, which says so when it refuses a negative one. That needs no permission. */
function probe(): typeof meaning {
  try {
    new Deno.Command("", { stdout: -1 as never }).spawn();
  } catch (error) {
    const { message } = error as Error;
    if (/non-negative integer file descriptor/.test(message)) return onWindows ? "nothing" : "descriptor";
    if (/Expected a positive integer/.test(message)) return "resource";
  }
  return "nothing";
}

/** Whether 1 and 2 stand for the script's stdout and stderr, as either output of a child. */
export function takesDescriptors(): boolean {
  return (meaning ??= probe()) === "descriptor";
}

/** Gives the number for a file that has just been opened at `path`, if there is one. It lasts as long as the file. */
export function descriptorOf(file: Deno.FsFile, path: string, append: boolean): Descriptor | undefined {
  if (!takesDescriptors()) {
    const key = Object.getOwnPropertySymbols(file).find(({ description }) => description === "Deno.internal.rid");
    const id: unknown = key && Reflect.get(file, key);
    return meaning === "resource" && typeof id === "number" ? { number: id, close() {} } : undefined;
  }
  try {
    const { constants: { O_WRONLY, O_APPEND }, openSync, closeSync } = builtin<NodeFiles>("node:fs");
    const number = openSync(guard(path, "target"), O_WRONLY | (append ? O_APPEND : 0));
    return { number, close: () => closeSync(number) };
  } catch {
    // The file is open all the same, and the script can write to it.
    return undefined;
  }
}
