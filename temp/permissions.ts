/** Whether the script holds the whole of a permission. Asking this never prompts. */
export function isGranted(permission: Deno.PermissionDescriptor): boolean {
  const { state, partial } = Deno.permissions.querySync(permission);
  return state === "granted" && !partial;
}
