import { failure } from "../../host/errors.ts";
import { nameOf, onWindows } from "../../host/path.ts";

/** Throws for a path whose last part names no entry of a folder. An empty variable makes such paths by accident. */
export function checkNamesEntry(action: string, path: string): void {
  const name = nameOf(path);
  if (path === "") throw failure(action, "the path is empty");
  if (name === "." || name === "..") throw failure(action, `a path that ends in "${name}" is refused: name the folder`);
  if (name === "" || (onWindows && /^[a-z]:$/i.test(name))) throw failure(action, "it is the root folder");
}
