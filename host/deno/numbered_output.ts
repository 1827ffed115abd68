// `Deno.Command` takes a number as `stdout` or `stderr`, which is not documented. Newer versions read it as a descriptor
// of the system's, and older ones as a resource id of Deno's.

import { onWindows } from "../platform.ts";

type Meaning = "descriptor" | "resource" | "nothing";

let meaning: Meaning | undefined;

/** Deno says what a number means when it refuses a negative one. That needs no permission. */
function probe(): Meaning {
  try {
    new Deno.Command("", { stdout: -1 as never }).spawn();
  } catch (error) {
    const { message } = error as Error;
    if (/non-negative integer file descriptor/.test(message)) return onWindows ? "nothing" : "descriptor";
    if (/Expected a positive integer/.test(message)) return "resource";
  }
  return "nothing";
}

/** Whether a number stands for a descriptor, so that 1 and 2 are the script's stdout and stderr. */
export function takesDescriptors(): boolean {
  return (meaning ??= probe()) === "descriptor";
}

/** Whether a number stands for a resource id. */
export function takesResourceIds(): boolean {
  return (meaning ??= probe()) === "resource";
}
