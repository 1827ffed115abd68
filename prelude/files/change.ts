// What the functions that change one path share.

import { act, type Action, causeAt, nameOf, type Place } from "../../disk/mod.ts";
import { blame, explain, failure, onWindows, type Site, siteOfCaller } from "../../host/mod.ts";
import { checkArity, type Hints, sliceIsOver, turn } from "../../shell/mod.ts";

/** `checkArity` for a function without options, with advice for one that its namesakes elsewhere have. */
export function checkNoOptions(who: string, given: ArrayLike<unknown>, count: number, hints: Hints): void {
  if (given.length <= count) return;
  const key = Object.keys(Object(given[count])).find((name) => Object.hasOwn(hints, name));
  checkArity(who, given, count, key && `for "${key}", ${hints[key]}`);
}

/** Throws for a path whose last part names no entry of a folder. An empty variable makes such paths by accident. */
export function checkNamesEntry(verb: string, place: Place): void {
  const name = nameOf(place.given);
  const refuse = (cause: string): never => {
    throw failure(`${verb} ${place}`, cause);
  };
  if (place.given === "") refuse("the path is empty");
  if (name === "." || name === "..") refuse(`a path that ends in "${name}" is refused: name the folder`);
  if (name === "" || (onWindows && /^[a-z]:$/i.test(name))) refuse("it is the root folder");
}

/** Changes the target of an action through `call`, and restates its error. */
export async function changePath(
  verb: string,
  action: Action,
  call: (path: string) => void | Promise<void>,
): Promise<void> {
  const { target: place, leaves } = action;
  if (place.given === "") throw failure(`${verb} ${place}`, "the path is empty", Deno.errors.NotFound);
  let site: Site | undefined;
  try {
    const pending = act(action, () => call(place.path));
    if (pending) {
      site = siteOfCaller();
      await pending;
    }
  } catch (error) {
    const cause = leaves && leaves !== "nothing" ? causeAt(place.path, error) : undefined;
    throw blame(explain(error, `${verb} ${place}`, cause), site);
  }
  if (sliceIsOver()) await turn();
}
