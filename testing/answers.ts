// What the answers for commands and for downloads have in common.

import { mask, quote } from "../host/mod.ts";

/** Is told why a rehearsal cannot go on. It ends the rehearsal, so that no `catch` of the script's can hide that. */
export type GiveUp = (error: Error) => void;

/** One answer that serves every time, or several that are used in turn. */
export class Answers<A> {
  readonly #given: A | readonly A[];
  #used = 0;

  constructor(given: A | readonly A[], check: (answer: A) => void) {
    this.#given = given;
    for (const answer of Array.isArray(given) ? given : [given]) check(answer);
  }

  /** The next answer, unless they are used up. */
  take(): A | undefined {
    return Array.isArray(this.#given) ? this.#given[this.#used++] : this.#given as A;
  }
}

/** The error for something that the world does not answer. `key` is what to list it under, in the table `table`. */
export function noAnswer(what: string, table: string, key: string, isUsedUp: boolean): Error {
  const advice = isUsedUp
    ? `The answers under ${quote(key)} are used up. Add another to that array in its ${table}`
    : `Add this line to its ${table}:\n  ${quote(key)}: "",`;
  return new Error(mask(`The rehearsal has no answer for ${what}. ${advice}`));
}

/** What a script waits for once its rehearsal is over. */
export function forEver(): Promise<never> {
  return new Promise(() => {});
}
