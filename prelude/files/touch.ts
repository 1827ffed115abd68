import { danglingEnd, disk, isSeparator, type Line, type PathLike, placeOf } from "../../disk/mod.ts";
import { codeOf, world } from "../../host/mod.ts";
import { type Hints, optionsIn, refuse } from "../../shell/mod.ts";
import { changePath } from "./change.ts";

const TIME_HINT = "write { time: date }, which sets both times";
const TOUCH_HINTS: Hints = { date: TIME_HINT, mtime: TIME_HINT, atime: TIME_HINT, parents: "call mktree first" };

/** Options of `touch`. */
export interface TouchOptions {
  /** The time to set, in place of now. */
  time?: Date;
}

function setTimes(path: string, time: Date): void {
  try {
    disk().utime(path, time, time);
  } catch (error) {
    if (codeOf(error) !== "EPERM") throw error;
    const cause = "operation not permitted: Deno can set a file's times only for its owner, even to the present";
    throw Object.assign(new Deno.errors.PermissionDenied(cause), { code: "EPERM" });
  }
}

/**
 * Sets a file's times to now or to `time`, and creates it empty if it is missing. The user must own the file.
 *
 * Permissions: write to the path.
 *
 * @example
 * ```ts
 * import { datefile, touch } from "@terrapin/shell";
 *
 * await touch("build.stamp", { time: await datefile("main.c") });
 * ```
 */
export function touch(path: PathLike, options?: TouchOptions): Promise<void>;
/** The form that serves as a callback. Permissions: write to the path. */
export function touch(path: PathLike): Promise<void>;
export async function touch(path: PathLike): Promise<void> {
  if (arguments[1] instanceof Date) refuse("touch", "an object of options", arguments[1], TIME_HINT);
  const { time } = optionsIn<TouchOptions>("touch", arguments, 1, ["time"], TOUCH_HINTS);
  if (time !== undefined && !(time instanceof Date && !Number.isNaN(time.getTime()))) {
    refuse("The time of touch", "a valid Date", time);
  }
  const place = placeOf("touch", path);
  const command = (): Line => ["touch", ...time ? ["-d", time.toISOString()] : [], place];
  await changePath("touch", { command, target: place, leaves: "file" }, (name) => {
    try {
      setTimes(name, time ?? new Date(world().now()));
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound) || isSeparator(name.at(-1))) throw error;
      disk().open(danglingEnd(name) ?? name, { append: true, create: true }).close();
      if (time) setTimes(name, time);
    }
  });
}
