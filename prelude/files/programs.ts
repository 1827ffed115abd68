// Looks for programs on PATH.

import { disk, hasSeparator, join, placeOf, statusIfAny } from "../../disk/mod.ts";
import { attempt, explain, isGranted, onWindows, quote, variableOf, world } from "../../host/mod.ts";
import { arrayCursor, type Cursor, sift, SKIP } from "../../shell/mod.ts";

/** Windows runs only files with an extension from PATHEXT. Beside `npm.cmd` lies `npm`, which is a script for `sh`. */
export function namesOnWindows(name: string, pathext: string = ".COM;.EXE;.BAT;.CMD"): string[] {
  const extensions = pathext.split(";").filter((extension) => extension !== "");
  const hasOne = extensions.some((extension) => name.toLowerCase().endsWith(extension.toLowerCase()));
  return hasOne ? [name] : extensions.map((extension) => name + extension);
}

function candidates(name: string): string[] {
  const folders = hasSeparator(name) ? [""] : variableOf("PATH")?.split(onWindows ? ";" : ":") ?? [];
  const names = onWindows ? namesOnWindows(name, variableOf("PATHEXT")) : [name];
  const paths = folders.flatMap((folder) => names.map((each) => join(folder, each)));
  const start = placeOf("which", name);
  return [...new Set(paths.map((path) => start.at(path).absolute))];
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
    return onWindows || (disk().mayExecute(path) ?? (status.mode! & ownBits(status)) !== 0);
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
  return sift<string, string>(paths, (path) => world().standsInAt(path) || isProgram(path, action) ? path : SKIP, {
    pure: true,
  });
}
