// The permissions that a real run needs, as a dry run learns of them.

import { type PermissionKind, presentScope } from "../../host/mod.ts";
import { visibleEnd, withoutStepsBack } from "../links.ts";
import { absolute, nameOf, parentOf, trimEnd } from "../path.ts";

/** Stands for the system's temporary folder, if the dry run could only guess where that is. No path holds a NUL. */
export const SYSTEM_FOLDER = "\0";

/** Deno guards the kernel's files, but for a few devices, with `--allow-all`. */
const NEEDS_ALL = /^\/(proc|sys)(\/|$)|^\/dev\/(?!(null|zero|u?random|tty)$)/;

/** A set of permissions. Its paths are absolute. */
export class NeededPermissions {
  /** What has been taken for the system's temporary folder, without knowing. */
  guessedFolder?: string;
  readonly #names = new Map<PermissionKind, Set<string> | "all">();
  /** The names that will be others in the real run, each with the folder in which that makes it. */
  readonly #randomNames = new Map<string, string>();

  /** Adds the permission for one name, or without a name the whole of its kind. */
  add(kind: PermissionKind, name?: string): void {
    // An answer stands in for a program, which needs no permission of Deno's for what it does.
    if (presentScope()?.isAnswer) return;
    if (name !== undefined && (kind === "read" || kind === "write")) {
      if (name === "") return;
      name = this.#lasting(name);
      if (NEEDS_ALL.test(name)) return this.add("all");
    }
    const names = this.#names.get(kind) ?? new Set();
    this.#names.set(kind, name === undefined || names === "all" ? "all" : names.add(name));
  }

  /** Adds the permissions to read and to write a path, or without one, every path. */
  addBoth(path?: string): void {
    this.add("read", path);
    this.add("write", path);
  }

  /** Adds what a write to a path needs. With `isReplaced`, that is through a draft beside the file. */
  addWrite(path: string, isReplaced: boolean): void {
    const end = visibleEnd(path);
    this.add("write", path);
    if (!isReplaced || end?.isStream) {
      // Short of `--allow-all`, Deno creates no file through a link, so the library opens the link's end.
      if (end && !end.status && !end.isStream) this.add("write", end.path);
      return;
    }
    this.add("read", path);
    this.addBoth(parentOf(absolute(end?.path ?? path)));
  }

  /** Notes that the last name in a path was made up, so that all which is done at or beneath it counts as its folder. */
  noteRandomName(path: string, folder: string = parentOf(absolute(path))): void {
    this.#randomNames.set(nameOf(path), folder === SYSTEM_FOLDER ? folder : this.#lasting(folder));
  }

  /** The same for a temporary of the script's, which the real run makes in `folder`. */
  noteTemporary(path: string, folder: string = parentOf(absolute(path))): void {
    this.noteRandomName(path, folder === this.guessedFolder ? SYSTEM_FOLDER : folder);
  }

  /** Adds what it takes to find and use the system's temporary folder, which Deno finds by writing there. */
  addSystemFolder(folder: string): void {
    this.add("write", folder === this.guessedFolder ? SYSTEM_FOLDER : folder);
  }

  /** What is needed of one kind. */
  of(kind: PermissionKind): ReadonlySet<string> | "all" | undefined {
    return this.#names.get(kind);
  }

  /** A path as Deno compares it with its flags, and which the real run has too. */
  #lasting(path: string): string {
    if (path === SYSTEM_FOLDER) return path;
    const plain = trimEnd(/\/\.|\/\//.test(path = absolute(path)) ? withoutStepsBack(path) : path);
    const random = plain.split("/").find((name) => this.#randomNames.has(name));
    return random === undefined ? plain : this.#randomNames.get(random)!;
  }
}
