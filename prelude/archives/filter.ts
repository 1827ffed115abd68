// The option `filter`, which `pack` and `unpack` share.

import { asItIs } from "../../host/mod.ts";
import { checkAnswer } from "../../shell/mod.ts";

/** Says whether a path is wanted. */
export type Filter = (path: string) => boolean | PromiseLike<boolean>;

/** Asks a filter about a path. What it throws reaches the script unchanged. */
export async function accepts(who: string, filter: Filter, path: string): Promise<boolean> {
  try {
    const answer = filter(path);
    checkAnswer(`the filter of ${who}`, answer);
    return Boolean(await answer);
  } catch (error) {
    throw asItIs(error);
  }
}
