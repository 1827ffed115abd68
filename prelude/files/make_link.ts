// The line that a dry run prints for a link.

import { disk, type Place, visibleStatus, type Word } from "../../disk/mod.ts";
import { isDry } from "../../host/mod.ts";

/** For a dry run's line: `-T` if a folder is at the place, or else `ln`, `cp` and `mv` would work inside that. */
export function notInside({ path }: Place): string[] {
  return visibleStatus(path)?.isDirectory ? ["-T"] : [];
}

/** The command that makes a link. */
export function linkCommand(text: string, place: Place, force: boolean): Word[] {
  return ["ln", ...force ? ["-sfn"] : ["-s", ...notInside(place)], ...text.startsWith("-") ? ["--"] : [], text, place];
}

/** Whether this is a dry run that Deno lets make no link, not even in a temporary. */
export function mustSkipLinks(): boolean {
  return isDry() && !(disk().may("read") && disk().may("write"));
}
