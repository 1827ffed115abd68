// The permissions of a file's owner, and whole modes.

import { type Action, disk, type Line, type PathLike, type Place, placeOf, type Word } from "../../disk/mod.ts";
import { asItIs, attempt, failure } from "../../host/mod.ts";
import { checkArity, refuse } from "../../shell/mod.ts";
import { changePath, checkNoOptions } from "./change.ts";
import { onPath } from "./look.ts";

/** What a file's owner may do with it. */
export interface Permissions {
  /** Read the file, or list the folder. */
  readable: boolean;
  /** Write the file, or add to the folder. */
  writable: boolean;
  /** Run the file, or enter the folder. */
  executable: boolean;
}

/** A change of permissions, for `chmod`. */
export type Modifier = (permissions: Permissions) => Permissions;

const VERB = "change the mode of";
const HINTS = { recursive: "for a whole tree, write lstree(dir).forEach((path) => chmod(mode, path))" };
/** What a dry run takes for the mode of a file of which it knows nothing. */
const USUAL_MODE = 0o644;
/** What each of the library's own modifiers sets. */
const settings = new WeakMap<Modifier, Partial<Permissions>>();

function permissionsIn(mode: number): Permissions {
  return { readable: (mode & 0o400) !== 0, writable: (mode & 0o200) !== 0, executable: (mode & 0o100) !== 0 };
}

function modeOf(path: string): number {
  return (disk().stat(path).mode ?? 0o666) & 0o7777;
}

function ownerBits(who: string, permissions: Permissions): number {
  const flags = [permissions?.readable, permissions?.writable, permissions?.executable];
  if (flags.some((flag) => typeof flag !== "boolean")) {
    refuse(who, "{ readable, writable, executable }, each true or false", permissions);
  }
  return (flags[0] ? 0o400 : 0) | (flags[1] ? 0o200 : 0) | (flags[2] ? 0o100 : 0);
}

function letters({ readable, writable, executable }: Partial<Permissions>): string {
  return (readable ? "r" : "") + (writable ? "w" : "") + (executable ? "x" : "");
}

/** A change as the program `chmod` takes it, such as `u+x` or `u=rw`. */
function spelled(changes: Partial<Permissions>): string {
  const [[name, isGiven], ...others] = Object.entries(changes);
  return others.length > 0 ? `u=${letters(changes)}` : `u${isGiven ? "+" : "-"}${letters({ [name]: true })}`;
}

async function modify(who: string, modifier: Modifier, place: Place): Promise<Permissions> {
  let mode: number | undefined;
  const modified = (old: number): number => {
    try {
      return mode ??= old & ~0o700 | ownerBits(who, modifier(permissionsIn(old)));
    } catch (error) {
      throw asItIs(error);
    }
  };
  const words = (): Word[] => ["chmod", spelled(settings.get(modifier) ?? permissionsIn(modified(USUAL_MODE))), place];
  await changePath(VERB, { command: () => words, target: place }, (path) => disk().chmod(path, modified(modeOf(path))));
  return permissionsIn(modified(USUAL_MODE));
}

/** Gives the permissions of a file's owner. Permissions: read to the path. */
export async function getmod(path: PathLike): Promise<Permissions> {
  checkArity("getmod", arguments, 1);
  return permissionsIn(await onPath("getmod", "get the mode of", path, modeOf));
}

/** Sets the permissions of a file's owner, and leaves everybody else's. Permissions: read and write to the path. */
export async function setmod(permissions: Permissions, path: PathLike): Promise<void> {
  checkNoOptions("setmod", arguments, 2, HINTS);
  await modify("setmod", () => permissions, placeOf("setmod", path));
}

/**
 * Changes the permissions of a file's owner with a modifier, or sets the whole mode from a number or a string of octal
 * digits. Gives the owner's new permissions.
 *
 * Permissions: write to the path, and read too for a modifier.
 *
 * @example
 * ```ts
 * import { chmod, executable } from "@terrapin/shell";
 *
 * await chmod(executable, "deploy.ts"); // chmod u+x
 * await chmod(0o600, "secret.key");
 * ```
 */
export async function chmod(change: Modifier | number | string, path: PathLike): Promise<Permissions> {
  checkNoOptions("chmod", arguments, 2, HINTS);
  if (typeof change === "function") return await modify("chmod", change, placeOf("chmod", path));
  const mode = typeof change === "string" && /^[0-7]{3,4}$/.test(change) ? parseInt(change, 8) : change;
  if (typeof mode !== "number" || (mode & 0o7777) !== mode) {
    refuse("chmod", "a modifier such as executable, or a mode such as 0o755, and then a path", change);
  }
  // Read as decimal, 755 or 644 would be a sticky file that its owner cannot write, which nobody means.
  if (mode === change && mode > 0o777 && /^[0-7]{3}$/.test(String(mode))) {
    refuse("chmod", "an octal mode", mode, `write 0o${mode}`);
  }
  const target = placeOf("chmod", path);
  const command = (): Line => ["chmod", mode.toString(8).padStart(3, "0"), target];
  await changePath(VERB, { command, target }, (name) => disk().chmod(name, mode));
  return permissionsIn(mode);
}

/** Gives one file the whole mode of another. Permissions: read to `from`, and write to `to`. */
export async function copymod(from: PathLike, to: PathLike): Promise<void> {
  checkArity("copymod", arguments, 2);
  const [source, target] = [placeOf("copymod", from), placeOf("copymod", to)];
  const reading = `get the mode of ${source}`;
  if (source.given === "") throw failure(reading, "the path is empty", Deno.errors.NotFound);
  const action: Action = { command: () => ["chmod", "--reference", source, target], source, target };
  await changePath(VERB, action, (path) => disk().chmod(path, attempt(reading, () => modeOf(source.path))));
}

function setting(changes: Partial<Permissions>): Modifier {
  const modifier: Modifier = (...given) => {
    if (typeof given[0]?.readable !== "boolean") {
      refuse("A modifier", "permissions", given[0], "to change a file, write chmod(executable, path) or the like");
    }
    checkArity("A modifier", given, 1);
    return { ...given[0], ...changes };
  };
  settings.set(modifier, changes);
  return modifier;
}

/** For `chmod`: `u+r`. Permissions: none. */
export const readable: Modifier = setting({ readable: true });
/** For `chmod`: `u-r`. Permissions: none. */
export const nonreadable: Modifier = setting({ readable: false });
/** For `chmod`: `u+w`. Permissions: none. */
export const writable: Modifier = setting({ writable: true });
/** For `chmod`: `u-w`. Permissions: none. */
export const nonwritable: Modifier = setting({ writable: false });
/** For `chmod`: `u+x`. Permissions: none. */
export const executable: Modifier = setting({ executable: true });
/** For `chmod`: `u-x`. Permissions: none. */
export const nonexecutable: Modifier = setting({ executable: false });

/** For `chmod`: `u=`. Permissions: none. */
export const ooo: Modifier = setting(permissionsIn(0o000));
/** For `chmod`: `u=r`. Permissions: none. */
export const roo: Modifier = setting(permissionsIn(0o400));
/** For `chmod`: `u=w`. Permissions: none. */
export const owo: Modifier = setting(permissionsIn(0o200));
/** For `chmod`: `u=x`. Permissions: none. */
export const oox: Modifier = setting(permissionsIn(0o100));
/** For `chmod`: `u=rw`. Permissions: none. */
export const rwo: Modifier = setting(permissionsIn(0o600));
/** For `chmod`: `u=rx`. Permissions: none. */
export const rox: Modifier = setting(permissionsIn(0o500));
/** For `chmod`: `u=wx`. Permissions: none. */
export const owx: Modifier = setting(permissionsIn(0o300));
/** For `chmod`: `u=rwx`. Permissions: none. */
export const rwx: Modifier = setting(permissionsIn(0o700));
