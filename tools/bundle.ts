// Builds what both registries get: JavaScript from `deno bundle`, and types from `deno pack`, whose JavaScript would
// leave the imports of @std unresolved. The entry points share their chunks, so that there is one Shell class.

import { $, append, cp, cptree, find, glob, grepFiles, mktempdir, mktree, rmtree, writeTextFile } from "../mod.ts";
import { parentOf } from "../disk/path.ts";
import manifest from "../deno.npm.json" with { type: "json" };
import { LAYERS, SOURCES } from "./layers.ts";
import { notices } from "./notices.ts";

const deno = Deno.execPath();
const quietly = $.with({ quiet: true });

async function writeCode(config: string, dist: string): Promise<void> {
  const entryPoints = Object.values(manifest.exports);
  // Deno's start grows with the number of files, and the bundler makes one for each set of entry points and on-demand
  // parts that share some code. In this copy they all import mod.ts, so whatever loads up front ends up in one file.
  await using scratch = await mktempdir();
  const copy = scratch.path;
  await mktree(`${copy}/tools`);
  for (const folder of Object.keys(LAYERS)) await cptree(folder, `${copy}/${folder}`);
  for (const file of ["mod.ts", manifest.imports["@std/fs/eol"]]) await cp(file, `${copy}/${file}`);
  await cp(config, `${copy}/deno.json`);
  const roots = new Set(entryPoints.map((file) => new URL(file, `file://${copy}/`).pathname));
  for await (const { path, text } of glob(SOURCES, { root: copy }).pipe(grepFiles("import("))) {
    for (const [, part] of text.matchAll(/=> import\("(\..*?)"\)/g)) {
      roots.add(new URL(part, `file://${path}`).pathname);
    }
  }
  for (const root of roots) await append(root, `import ${JSON.stringify(`${copy}/mod.ts`)};`);
  await quietly`${deno} bundle -c deno.json --code-splitting --outdir ${dist} ${entryPoints}`
    .with({ cwd: copy }).text();
}

async function writeTypes(config: string, dist: string): Promise<void> {
  await using scratch = await mktempdir();
  await quietly`${deno} pack -c ${config} --allow-dirty --no-source-maps -o ${scratch.path}/pack.tgz`.text();
  await quietly`tar -xzf pack.tgz`.with({ cwd: scratch.path });
  const packed = `${scratch.path}/package`;
  for await (const path of find(/\.d\.ts$/, packed)) {
    const target = `${dist}/types${path.slice(packed.length)}`;
    await mktree(parentOf(target));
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
