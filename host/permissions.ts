// Asks what the script may do, without ever prompting.

import { world } from "./world.ts";

/** Whether the script holds the whole of a permission. Asking this never prompts. */
export function isGranted(permission: Deno.PermissionDescriptor): boolean {
  return world().isGranted(permission);
}

const PERMISSIONS = ["ffi", "sys", "net", "env", "run", "import", "write", "read"] as const;

/** Whether the script holds every permission, as under `--allow-all`. */
export function isAllGranted(): boolean {
  return PERMISSIONS.every((name) => isGranted({ name }));
}
