// The working directory and the `PATH` that a child gets.

import { hasSeparator, isAbsolute, join } from "../../disk/mod.ts";
import { failure, isGranted, quote } from "../../host/mod.ts";
import { briefly } from "../command/command_line.ts";
import { PATH_DELIMITER } from "../command/settings.ts";
import { canonical } from "./pinned_path.ts";
import type { Job } from "./plan.ts";

/** The child's working directory, without `.` or `..`. */
export function workingDirectoryOf({ cwd, here }: Job): string | undefined {
  // Deno would take `link/..` for `.`.
  return cwd ? canonical(cwd.path, cwd.path.includes("/..")) : here;
}

/** The child's `PATH`, if it is not the script's. Deno would look in a relative entry from the script's own folder. */
export function searchPathOf(job: Job, folder: string | undefined): string | undefined {
  const { extraPath = [], clearEnv } = job.settings;
  const given = job.env.get("PATH");
  const isExtended = extraPath.length > 0;
  if (!isExtended && (folder === job.here || hasSeparator(job.command))) return given;
  const inherits = !job.env.has("PATH") && (isExtended || (!clearEnv && isGranted({ name: "env", variable: "PATH" })));
  const base = inherits ? Deno.env.get("PATH") : given;
  const entries = [...extraPath, ...base ? base.split(PATH_DELIMITER) : []];
  const isRelative = (entry: string): boolean => !isAbsolute(entry) && !entry.startsWith("~");
  if (!isExtended && !entries.some(isRelative)) return given;
  if (folder === undefined || folder.includes(PATH_DELIMITER)) {
    if (folder === job.here || !extraPath.some(isRelative)) return entries.join(PATH_DELIMITER);
    throw failure(`run ${briefly(job)}`, `its extraPath starts at ${quote(folder!)}, which PATH cannot hold`);
  }
  return entries.map((entry) => isRelative(entry) ? join(folder, entry) : entry).join(PATH_DELIMITER);
}
