// Looks at what the script's stdin is connected to.

import { builtin, tried } from "../../host/mod.ts";

interface NodeFiles {
  fstatSync(descriptor: number): { isCharacterDevice(): boolean };
}

/**
 * Whether stdin is a device, such as a terminal or `/dev/null`, and not a pipe or a file. Asking by descriptor needs no
 * permission, whereas Deno 2.8 and later refuse the path `/dev/stdin` without --allow-all.
 */
export function isStdinDevice(): boolean {
  let isDevice = false;
  tried(() => isDevice = builtin<NodeFiles>("node:fs").fstatSync(0).isCharacterDevice());
  return isDevice;
}
