import { sliceIsOver, turn } from "../../shell/pace.ts";
import { attempt, failure, quote } from "../../temp/errors.ts";
import { type PathLike, pathOf } from "../../temp/path.ts";

/**
 * Makes one quick call on a path, for the function `who`. The call is synchronous, which is several times faster than
 * handing it to another thread, and the event loop gets a turn whenever a slice is used up.
 */
export async function onPath<T>(who: string, verb: string, given: PathLike, call: (path: string) => T): Promise<T> {
  const path = pathOf(who, given);
  const action = `${verb} ${quote(path)}`;
  if (path === "") throw failure(action, "the path is empty", Deno.errors.NotFound);
  const result = attempt(action, () => call(path));
  if (sliceIsOver()) await turn();
  return result;
}
