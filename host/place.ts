// The door. Every path that a user gives for a file or a folder enters here.

import { quote } from "./errors.ts";
import { absolute, type PathLike, pathOf } from "./path.ts";

/** A path that has been checked, both as the user wrote it and as the system needs it. */
export class Place {
  /** The path as it was written. Paths that go back to the user are made from this. */
  readonly given: string;

  constructor(given: string) {
    this.given = given;
  }

  /** What to hand to Deno, now. */
  get path(): string {
    return this.given;
  }

  /** The same, in a form that no later `cd` affects. */
  get absolute(): string {
    return absolute(this.path);
  }

  /** Another path that starts from the same working directory, such as one that a walk has found. */
  at(given: string): Place {
    return new Place(given);
  }

  /** The path in quotes, for a message. */
  toString(): string {
    return quote(this.given);
  }
}

/** Checks a path that was passed to `who`. */
export function placeOf(who: string, path: PathLike): Place {
  return new Place(pathOf(who, path));
}
