import { attempt, explain, quote } from "../../host/errors.ts";
import { hasSeparator, join, onWindows, pathOf } from "../../host/path.ts";
import { placeOf } from "../../host/place.ts";
import { checkString } from "../../shell/checks.ts";
import { lazily, sift, SKIP } from "../../shell/operators.ts";
import { type Shell, shellOf } from "../../shell/shell.ts";
import { arrayCursor } from "../../shell/source.ts";
import { statusIfAny } from "./questions.ts";

function candidates(name: string): string[] {
  const folders = hasSeparator(name) ? [""] : Deno.env.get("PATH")?.split(onWindows ? ";" : ":") ?? [];
  const extensions = ["", ...(onWindows ? Deno.env.get("PATHEXT")?.split(";") ?? [] : [])];
  return [
    ...new Set(
      folders.flatMap((folder) =>
        extensions.map((extension) => placeOf("which", join(folder, name + extension)).absolute)
      ),
    ),
  ];
}

function isProgram(path: string, action: string): boolean {
  try {
    const status = statusIfAny(path);
    return status !== undefined && status.isFile && (onWindows || (status.mode! & 0o111) !== 0);
  } catch (error) {
    // A shell, too, passes over a folder on PATH that it may not enter.
    if (error instanceof Deno.errors.PermissionDenied) return false;
    throw explain(error, action);
  }
}

function programs(who: string, name: string): Shell<string> {
  checkString(who, name, "the name of a program");
  const action = `look for the program ${quote(pathOf(who, name))}`;
  const paths = lazily(() => arrayCursor(attempt(action, () => candidates(name))));
  return shellOf(sift<string, string>(paths, (path) => isProgram(path, action) ? path : SKIP, { pure: true }));
}

/**
 * Gives the absolute path of the first executable file with this name on PATH, or `undefined`.
 *
 * Permissions: `--allow-env=PATH`, and read to the folders on it.
 *
 * @example
 * ```ts
 * import { die, which } from "@terrapin/shell";
 *
 * const editor = await which("nvim") ?? await which("vi") ?? die("No editor is installed");
 * ```
 */
export async function which(name: string): Promise<string | undefined> {
  return await programs("which", name).first();
}

/** Like `which`, but streams every match in the order of PATH. Permissions: as for `which`. */
export function whichAll(name: string): Shell<string> {
  return programs("whichAll", name);
}
