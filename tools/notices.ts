// The bundle holds code of other projects, whose licences ask that their notices go with it.

import { glob, readTextFile } from "../mod.ts";
import { type NpmPackage, npmPackagesOf } from "./dependencies.ts";

async function noticeOf({ name, version, localPath }: NpmPackage): Promise<string> {
  const file = await glob("{LICEN[CS]E,[Ll]icen[cs]e,COPYING}*", { root: localPath }).first();
  if (!file) throw new Error(`Cannot bundle ${name} ${version}: it has no licence file`);
  return `${name} ${version}\n\n${await readTextFile(file)}`;
}

/** The licence of each dependency of the project in the working directory. */
export async function notices(config: string): Promise<string> {
  // The standard library comes with no licence file, from JSR or as `deno-std`. Its terms are the same as ours.
  const mit = (await readTextFile("LICENSE")).replace(/^Copyright.*/m, "Copyright 2018-2026 the Deno authors");
  const others = (await npmPackagesOf(config)).filter(({ name }) => name !== "deno-std");
  return [`Deno's standard library\n\n${mit}`, ...await Promise.all(others.map(noticeOf))].join("\n\n");
}
