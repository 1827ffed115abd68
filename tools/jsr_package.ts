// Lays out the package for JSR. It holds the bundle, since Deno reads and verifies each file of a package at every
// start, and so takes more than twice as long over the source.

import { cp, cptree, glob, inplace, readJson, readTextFile, writeJson, writeTextFile } from "../mod.ts";
import { bundle } from "./bundle.ts";

/** The part of a deno.json that JSR reads. */
export interface Manifest {
  name: string;
  version: string;
  license: string;
  exports: Record<string, string>;
}

/** Fills an empty, absolute `folder` from the project in the working directory, and gives what its deno.json holds. */
export async function layOutPackage(config: string, folder: string): Promise<Manifest> {
  await bundle(config, folder);
  for (const file of ["LICENSE", "README.md", "CONTRIBUTING.md"]) await cp(file, `${folder}/${file}`);
  await cptree("docs", `${folder}/docs`);

  // Outside an npm package, Deno takes a specifier as it stands, and looks for no declarations beside a script.
  for await (const path of glob("dist/types/**/*.d.ts", { root: folder })) {
    await inplace(/((?:from |import[ (])"\.[^"]*)\.js"/u, (_, start) => `${start}.d.ts"`, path);
  }
  const { name, version, license, exports: sources } = await readJson<Manifest>(config);
  const exports: Manifest["exports"] = {};
  for (const [entryPoint, source] of Object.entries(sources)) {
    const stem = source.slice("./".length, -".ts".length);
    const types = `${"../".repeat(stem.split("/").length - 1) || "./"}types/${stem}.d.ts`;
    const path = `${folder}/dist/${stem}.js`;
    await writeTextFile(path, `/* @ts-self-types="${types}" */\n${await readTextFile(path)}`);
    exports[entryPoint] = `./dist/${stem}.js`;
  }
  const manifest = { name, version, license, exports };
  await writeJson(`${folder}/deno.json`, manifest);
  return manifest;
}
