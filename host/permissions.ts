// Asks what the script may do, without ever prompting.

/** Whether the script holds the whole of a permission. Asking this never prompts. */
export function isGranted(permission: Deno.PermissionDescriptor): boolean {
  const { state, partial } = Deno.permissions.querySync(permission);
  return state === "granted" && !partial;
}

const PERMISSIONS = ["ffi", "sys", "net", "env", "run", "import", "write", "read"] as const;

/** Whether the script holds every permission, as under `--allow-all`. */
export function isAllGranted(): boolean {
  return PERMISSIONS.every((name) => isGranted({ name }));
}
