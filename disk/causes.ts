// The system's reasons for refusing to make something are easy to misread. These say what it met.

import { causeOf, codeOf } from "../host/mod.ts";
import { danglingEnd } from "./links.ts";
import { parentOf, trimEnd } from "./path.ts";
import { peek, statusIfAny } from "./status.ts";

/** Why making something at a path failed. */
export function causeAt(path: string, error: unknown): string {
  const cause = causeOf(error);
  if (codeOf(error) === "EEXIST" && danglingEnd(trimEnd(path))) return `${cause}: it is a dangling link`;
  const folder = parentOf(path);
  const lacksFolder = codeOf(error) === "ENOENT" && peek(folder, () => statusIfAny(folder) === undefined);
  return lacksFolder ? `${cause}: its folder is missing, which mktree can make` : cause;
}
