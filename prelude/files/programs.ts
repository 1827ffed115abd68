// Looks for programs on PATH.

import { hasSeparator, join, mayExecute, placeOf } from "../../disk/mod.ts";
import { attempt, explain, isGranted, onWindows, quote, variableOf } from "../../host/mod.ts";
import { arrayCursor, type Cursor, sift, SKIP } from "../../shell/mod.ts";
import { statusIfAny } from "./status.ts";

function candidates(name: string): string[] {
  const folders = hasSeparator(name) ? [""] : variableOf("PATH")?.split(onWindows ? ";" : ":") ?? [];
  const extensions = ["", ...(onWindows ? variableOf("PATHEXT")?.split(";") ?? [] : [])];
  const paths = folders.flatMap((folder) => extensions.map((extension) => join(folder, name + extension)));
  return [...new Set(paths.map((path) => placeOf("which", path).absolute))];
}

/** The execute bits that might be this user's. Deno does not tell which other groups a user is in. */
function ownBits({ uid, gid }: Deno.FileInfo): number {
  if (!isGranted({ name: "sys", kind: "uid" }) || Deno.uid() === 0) return 0o111;
  if (Deno.uid() === uid) return 0o100;
  return isGranted({ name: "sys", kind: "gid" }) && Deno.gid() === gid ? 0o010 : 0o011;
}

function isProgram(path: string, action: string): boolean {
  try {
    const status = statusIfAny(path);
    if (!status?.isFile) return false;
    return onWindows || (mayExecute(path) ?? (status.mode! & ownBits(status)) !== 0);
  } catch (error) {
    // A shell, too, passes over a folder on PATH that it may not enter.
    if (error instanceof Deno.errors.PermissionDenied) return false;
    throw explain(error, action);
  }
}

/** The absolute paths of the programs with a name, in the order of PATH. */
export function programsNamed(name: string): Cursor<string> {
  const action = `look for the program ${quote(name)}`;
  const paths = arrayCursor(attempt(action, () => candidates(name)));
  return sift<string, string>(paths, (path) => isProgram(path, action) ? path : SKIP, { pure: true });
}
