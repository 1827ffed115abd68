// The checks that keep a copy or a move from putting anything over itself.

import { failure, ifPresent, quote } from "../../host/errors.ts";
import { isSeparator, join, nameOf, parentOf } from "../../host/path.ts";
import { isGranted } from "../../host/runtime.ts";

/** One copy or move. */
export interface Transfer {
  who: string;
  /** The paths as the user wrote them. */
  given: { from: string; to: string };
  /** The same, tied to the working directory of the call. */
  from: string;
  to: string;
  /** What errors say was being done. */
  action: string;
}

/** The error for a destination that is a folder. A shell would put the source inside, and a guess could overwrite. */
export function destinationIsFolder({ who, given, action }: Transfer): Error {
  const inside = `${who}(${quote(given.from)}, ${quote(join(given.to, nameOf(given.from)))})`;
  return failure(action, `the destination is a directory: to put it inside, write ${inside}`, Deno.errors.IsADirectory);
}

/** Throws if the destination is the source folder or lies within it, by whatever links. */
export function checkNotWithin({ from, to, action }: Transfer): void {
  const source = Deno.realPathSync(from);
  // A destination that is out of sight here is still caught when the copy comes upon it.
  for (let path = to; isGranted({ name: "read", path }); path = parentOf(path)) {
    const real = ifPresent(() => Deno.realPathSync(path));
    if (real === undefined && parentOf(path) !== path) continue;
    if (real === source && path === to) throw failure(action, "they are the same folder");
    if (real === source || (real?.startsWith(source) && (isSeparator(real[source.length]) || nameOf(source) === ""))) {
      throw failure(action, "a folder cannot be put inside itself");
    }
    return;
  }
}
