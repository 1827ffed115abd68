// The door. Every path that a user gives for a file or a folder enters here, and is tied to the scope's folder.

import { quote } from "./errors.ts";
import { absolute, isAbsolute, join, type PathLike, pathOf } from "./path.ts";
import { presentScope, type Scope } from "./scope.ts";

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
    return folder === undefined ? this.given : join(folder, this.given);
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

/** Checks a path that was passed to `who`. */
export function placeOf(who: string, path: PathLike): Place {
  return new Place(pathOf(who, path), presentScope());
}
