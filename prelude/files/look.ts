import { type PathLike, placeOf } from "../../disk/mod.ts";
import { explain, failure } from "../../host/mod.ts";
import { sliceIsOver, turn } from "../../shell/mod.ts";

/**
 * Makes one quick call on a path, for the function `who`. The call is synchronous, which is several times faster than
 * handing it to another thread, and the event loop gets a turn whenever a slice is used up.
 */
export async function onPath<T>(who: string, verb: string, given: PathLike, call: (path: string) => T): Promise<T> {
  const place = placeOf(who, given);
  if (place.given === "") throw failure(`${verb} ${place}`, "the path is empty", Deno.errors.NotFound);
  let result: T;
  try {
    result = call(place.path);
  } catch (error) {
    throw explain(error, `${verb} ${place}`);
  }
  if (sliceIsOver()) await turn();
  return result;
}
