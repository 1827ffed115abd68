// Lets a child write to a file by itself.

import { takesDescriptors, takesResourceIds } from "../../host/deno/numbered_output.ts";
import { resourceIdOf } from "../../host/deno/resource_id.ts";
import { builtin } from "../../host/mod.ts";
import type { Descriptor } from "../disk.ts";

interface NodeFiles {
  constants: { O_WRONLY: number; O_APPEND: number };
  openSync(path: string, flags: number): number;
  closeSync(descriptor: number): void;
}

/** Gives the number for a file that has just been opened at `path`, if there is one. It lasts as long as the file. */
export function openDescriptor(file: Deno.FsFile, path: string, append: boolean): Descriptor | undefined {
  if (!takesDescriptors()) {
    const id = takesResourceIds() ? resourceIdOf(file, "Deno.internal.rid") : undefined;
    return id === undefined ? undefined : { number: id, close() {} };
  }
  try {
    const { constants: { O_WRONLY, O_APPEND }, openSync, closeSync } = builtin<NodeFiles>("node:fs");
    const number = openSync(path, O_WRONLY | (append ? O_APPEND : 0));
    return { number, close: () => closeSync(number) };
  } catch {
    // The file is open all the same, and the script can write to it.
    return undefined;
  }
}
