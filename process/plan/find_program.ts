// Looks for the file of a job's program, as far as the script may look. It needs no permission, and never prompts.

import { hasSeparator, isAbsolute, join, peek, statusIfAny } from "../../disk/mod.ts";
import { isGranted, world } from "../../host/mod.ts";
import { PATH_DELIMITER } from "../command/settings.ts";
import { workingDirectoryOf } from "./environment.ts";
import type { Job } from "./plan.ts";

/** The paths at which a job's program may be, in order. */
export interface ProgramPaths {
  /** The path that the command spells out, or those in the folders that its options and its scope give. */
  given: string[];
  /** Those in the script's own `PATH`, which come next, or `undefined` if they cannot be known. */
  inherited: string[] | undefined;
}

/** Where a job's program may be. */
export function programPathsOf(job: Job): ProgramPaths {
  const { command, env, settings: { clearEnv, extraPath = [] } } = job;
  const fromCwd = (path: string): string => isAbsolute(path) ? path : join(workingDirectoryOf(job) ?? "", path);
  if (hasSeparator(command)) return { given: [fromCwd(command)], inherited: [] };
  const pathIn = (folder: string): string => join(fromCwd(folder), command);
  const givenPath = env.get("PATH")?.split(PATH_DELIMITER);
  const given = [...extraPath, ...givenPath ?? []].map(pathIn);
  if (givenPath) return { given, inherited: [] };
  const isKnown = !env.has("PATH") && !clearEnv && isGranted({ name: "env", variable: "PATH" });
  return { given, inherited: isKnown ? world().variable("PATH")?.split(PATH_DELIMITER).map(pathIn) : undefined };
}

/** Whether a file is at a path, or `undefined` if that cannot be seen. */
export function holdsFile(path: string): boolean | undefined {
  return peek(path, () => statusIfAny(path)?.isFile === true);
}
