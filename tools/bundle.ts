// Builds what both registries get: JavaScript from `deno bundle`, and types from `deno pack`, whose JavaScript would
// leave the imports of @std unresolved.

import { $, cp, glob, mktempdir, mktree, rmtree, writeTextFile } from "../mod.ts";
import { writeCode } from "./bundle_code.ts";
import { notices } from "./notices.ts";

async function writeTypes(config: string, dist: string): Promise<void> {
  await using scratch = await mktempdir();
  const quietly = $.with({ quiet: true });
  await quietly`${Deno.execPath()} pack -c ${config} --allow-dirty --no-source-maps -o ${scratch.path}/pack.tgz`.text();
  await quietly`tar -xzf ${scratch.path}/pack.tgz`.with({ cwd: scratch.path });
  const packed = `${scratch.path}/package`;
  for await (const path of glob("**/*.d.ts", { root: packed })) {
    const target = `${dist}/types${path.slice(packed.length)}`;
    await mktree(target.replace(/[^/]*$/, ""));
    await cp(path, target);
  }
}

/** Bundles the project in the working directory, with the imports of `config`, into `dist` in an absolute `folder`. */
export async function bundle(config: string, folder: string): Promise<void> {
  const dist = `${folder}/dist`;
  await rmtree(dist, { force: true });
  await writeCode(config, dist);
  await writeTextFile(`${dist}/NOTICES`, await notices(config));
  await writeTypes(config, dist);
}
