import { pathOf } from "../../disk/mod.ts";
import { checkString, deferred, type Shell, shellOf } from "../../shell/mod.ts";
import { checkNoOptions } from "./change.ts";
import { programsNamed } from "./programs.ts";

const HINTS = {
  all: "use whichAll",
  nothrow: "drop it, since which gives undefined when it finds nothing",
  path: "set PATH with within({ env }, fn)",
};

function programs(who: string, name: string, given: IArguments): Shell<string> {
  checkNoOptions(who, given, 1, HINTS);
  checkString(who, name, "the name of a program");
  pathOf(who, name);
  return shellOf(deferred(() => Promise.resolve(programsNamed(name)), { pure: true }));
}

/**
 * Gives the absolute path of the first executable file with this name on PATH, or `undefined`. A scope's `env`
 * counts, but not its `extraPath`, which is for commands.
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
  return await programs("which", name, arguments).first();
}

/** Like `which`, but streams every match in the order of PATH. Permissions: as for `which`. */
export function whichAll(name: string): Shell<string> {
  return programs("whichAll", name, arguments);
}
