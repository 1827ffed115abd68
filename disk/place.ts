// The door. Every path that a user gives for a file or a folder enters here, and is tied to the scope's folder.

import { isAllGranted, isGranted, onWindows, presentScope, quote, type Scope, tried } from "../host/mod.ts";
import { absolute, isAbsolute, join, nameOf, parentOf, type PathLike, pathOf } from "./path.ts";

/** A `..` that comes after a name, which might be that of a link. */
const STEP_BACK = /(^|\/)(?!\.\.?\/)[^/]+\/(\.?\/)*\.\.(\/|$)/;

/** The folder above `path`, as the system finds it. If the script may not look, or nothing is there, as it is spelled. */
function above(path: string): string {
  if (path === "" || nameOf(path) === "..") return join(path, "..");
  if (isGranted({ name: "read", path })) {
    tried(() => Deno.lstatSync(path).isSymlink && (path = Deno.realPathSync(absolute(path))));
  }
  return path.includes("/") ? parentOf(path) : "";
}

/**
 * Spells a path so that every call of Deno's takes it for the file that other programs would. Short of `--allow-all`,
 * most of them take `link/..` for `.`, while `remove` may not.
 */
export function unambiguous(path: string): string {
  return path.includes("..") && STEP_BACK.test(path) && !isAllGranted() ? withoutStepsBack(path) : path;
}

/** Spells a path without any `..` after a name, by following the links that the script may see. */
export function withoutStepsBack(path: string): string {
  if (onWindows) return path;
  let result = isAbsolute(path) ? "/" : "";
  for (const name of path.split("/")) {
    if (name === "..") result = above(result);
    else if (name !== "" && name !== ".") result = join(result, name);
  }
  return /\/\.{0,2}$/.test(path) ? join(result || ".", "") : result;
}

/** Joins a path to an absolute folder, which any `..` at its start leaves. */
function startingAt(folder: string, path: string): string {
  while (path.startsWith("../")) [folder, path] = [above(folder), path.replace(/^\.\.\/+/, "")];
  return join(folder, path);
}

/** A path that has been checked, both as the user wrote it and as the system needs it. */
export class Place {
  /** The path as it was written. Paths that go back to the user are made from this. */
  readonly given: string;
  readonly #scope: Scope | undefined;

  constructor(given: string, scope: Scope | undefined) {
    this.given = given;
    this.#scope = scope;
  }

  /** The scope's folder, if the path starts there. A place made outside any scope takes that of its user. */
  get folder(): string | undefined {
    const cwd = (this.#scope ?? presentScope())?.state.cwd;
    // The empty path names nothing, and must not come to mean the folder.
    return cwd === undefined || this.given === "" || isAbsolute(this.given) ? undefined : cwd;
  }

  /** What to hand to Deno, now. */
  get path(): string {
    const { folder } = this;
    return unambiguous(folder === undefined ? this.given : startingAt(folder, this.given));
  }

  /** The same, in a form that no later `cd` affects. */
  get absolute(): string {
    return absolute(this.path);
  }

  /** Another path that starts from the same working directory, such as one that a walk has found. */
  at(given: string): Place {
    return new Place(given, this.#scope);
  }

  /** The path in quotes, with the scope's folder, for a message. */
  toString(): string {
    const { folder } = this;
    return folder === undefined ? quote(this.given) : `${quote(this.given)} (in ${quote(folder)})`;
  }
}

/** The status of what a path leads to, if something is there and the script may look. It never prompts or throws. */
export function visibleStatus(path: string): Deno.FileInfo | undefined {
  let status: Deno.FileInfo | undefined;
  tried(() => isGranted({ name: "read", path }) && (status = Deno.statSync(path)));
  return status;
}

/** Checks a path that was passed to `who`. */
export function placeOf(who: string, path: PathLike): Place {
  return new Place(pathOf(who, path), presentScope());
}
