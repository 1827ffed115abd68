// The permissions that a real run needs, as a dry run learns of them.

/** What follows `--allow-`. */
export type PermissionKind = "read" | "write" | "env" | "net" | "run" | "sys";

/** A set of permissions. */
export class NeededPermissions {
  readonly #names = new Map<PermissionKind, Set<string> | "all">();

  /** Adds the permission for one name, or without a name the whole of its kind. */
  add(kind: PermissionKind, name?: string): void {
    const names = this.#names.get(kind) ?? new Set();
    this.#names.set(kind, name === undefined || names === "all" ? "all" : names.add(name));
  }
}
