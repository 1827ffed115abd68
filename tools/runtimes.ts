// Gets the Denos that the tests run on.

import { $, mktree, symlink } from "../mod.ts";

/** How to start one Deno. */
export interface Runtime {
  path: string;
  env: Record<string, string>;
}

/** The path of a Deno, which npm fetches unless it is the one that runs this. */
export async function pathOfDeno(version: string, env: Runtime["env"] = {}): Promise<string> {
  if (version === Deno.version.deno) return Deno.execPath();
  return await $`npx -y deno@${version} eval --no-config ${"console.log(Deno.execPath())"}`.with({ env }).text();
}

/**
 * A Deno that keeps what it compiles in `folder`, and shares only the downloads. Each Deno throws away what another
 * version has compiled, so side by side in one cache they would all start cold, again and again.
 */
export async function withOwnCache(version: string, folder: string): Promise<Runtime> {
  const { denoDir } = await $`${Deno.execPath()} info --json`.json<{ denoDir: string }>();
  await mktree(folder);
  for (const downloads of ["npm", "remote", "dl"]) {
    await mktree(`${denoDir}/${downloads}`);
    await symlink(`${denoDir}/${downloads}`, `${folder}/${downloads}`);
  }
  const env = { DENO_DIR: folder };
  return { path: await pathOfDeno(version, env), env };
}
