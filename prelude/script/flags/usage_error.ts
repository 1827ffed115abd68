// A mistake on the command line.

import { onDemand } from "../../../host/mod.ts";

/** `@std/text` is needed only once something has been mistyped. */
const spelling = onDemand(() => import("./spelling.ts"));

/** What is wrong with the command line, in one line. */
export class UsageError extends Error {
  /** `typed` is a word that is none of the `known` ones, and may be a misspelling of one. */
  constructor(message: string, readonly typed: string = "", readonly known: readonly string[] = []) {
    super(message);
  }

  /** The message, with the nearest right spelling if there is one. */
  async explained(): Promise<string> {
    const meant = this.known.length === 0 ? undefined : (await spelling()).nearest(this.typed, this.known);
    return meant === undefined ? this.message : `${this.message} (did you mean ${meant}?)`;
  }
}
