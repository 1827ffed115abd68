// The door. Every path that a user gives for a file or a folder enters here, and is tied to the scope's folder.

import { presentScope, quote, type Scope } from "../host/mod.ts";
import { above, unambiguous } from "./links.ts";
import { absolute, isAbsolute, join, type PathLike, pathOf } from "./path.ts";
import { peek, statusIfAny } from "./status.ts";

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
    const state: { cwd: string; isOfProcess?: boolean } | undefined = (this.#scope ?? presentScope())?.state;
    // The empty path names nothing, and must not come to mean the folder.
    return !state || state.isOfProcess || this.given === "" || isAbsolute(this.given) ? undefined : state.cwd;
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

/** Checks a path that was passed to `who`. */
export function placeOf(who: string, path: PathLike): Place {
  const place = new Place(pathOf(who, path), presentScope());
  checkNoTilde(who, place.given, place);
  return place;
}

/**
 * Throws for a path that starts with `~`, which only a shell takes for the home folder, unless an entry has that name
 * or the script may not look. The path starts in `folder`, as seen from the working directory of `place`.
 */
export function checkNoTilde(who: string, given: string, place: Place, folder: string = ""): void {
  if (given !== "~" && !given.startsWith("~/")) return;
  const { path } = place.at(join(folder, "~"));
  if (!peek(path, () => statusIfAny(path, { follow: false }) === undefined)) return;
  const rest = given.slice(1);
  const advice = `write ${rest ? `\`\${home()}${rest}\`` : "home()"}, or ${quote(`./${given}`)} for an entry named ~`;
  throw new TypeError(`${who} cannot use the path ${quote(given)}, since only a shell expands ~: ${advice}`);
}
