// Builds the package's JavaScript. All of it goes in one file, so that the entry points share one Shell class, and so
// that a script which removes node_modules misses nothing afterwards. What the source loads with `import()` is still
// evaluated only at its first use: the bundler wraps it in a function.

import { $, mktempdir, mktree, pwd, readJson, readTextFile, writeJson, writeTextFile } from "../mod.ts";
import { quickToStart } from "./quick_start.ts";

/** How one entry point is served: a line for the shared file, and the text of a small file of its own. */
interface EntryPoint {
  path: string;
  exportLine: string;
  text: string;
}

async function entryPointFor(source: string): Promise<EntryPoint> {
  const stem = source.slice("./".length, -".ts".length);
  const url = new URL(source, `file://${pwd()}/`).href;
  const library = `${"../".repeat(stem.split("/").length - 1) || "./"}library.js`;
  const names = Object.keys(await import(url));
  const prefix = stem.replace(/\W/g, "_");
  // Two entry points may use one name for different things, as with `input`.
  return {
    path: `${stem}.js`,
    exportLine: `export { ${names.map((name) => `${name} as ${prefix}_${name}`).join(", ")} } from "${url}";`,
    text: `export {\n${names.map((name) => `  ${prefix}_${name} as ${name},\n`).join("")}} from "${library}";\n`,
  };
}

/** A large dependency of ES modules, which few scripts use. */
const ZIP_JS = "@zip.js/zip.js/lib/zip-core-native.js";

/**
 * Gives an import map in which zip.js is one CommonJS file. The bundler keeps that inside a single function, whereas
 * it moves the functions of ES modules to the top level, where a thousand more would add an eighth to every start.
 */
async function withZipEnclosed(config: string, scratch: string): Promise<string> {
  const [entry, enclosed, map] = ["zip.js", "zip.cjs", "imports.json"].map((name) => `${scratch}/${name}`);
  await writeTextFile(entry, `export * from "${ZIP_JS}";`);
  await $`${Deno.execPath()} bundle -q -c ${config} --format cjs --minify -o ${enclosed} ${entry}`;
  const { imports } = await readJson<{ imports: Record<string, string> }>(config);
  const absolute = Object.entries(imports).map(([name, target]) => [name, new URL(target, `file://${pwd()}/`).href]);
  await writeJson(map, { imports: { ...Object.fromEntries(absolute), [ZIP_JS]: enclosed } });
  return map;
}

/** Writes the code of the project in the working directory, with the imports of `config`, to the folder `dist`. */
export async function writeCode(config: string, dist: string): Promise<void> {
  const { exports } = await readJson<{ exports: Record<string, string> }>(config);
  const entryPoints = await Promise.all(Object.values(exports).map(entryPointFor));
  await using scratch = await mktempdir();
  const [source, bundled] = [`${scratch.path}/library.ts`, `${scratch.path}/library.js`];
  await writeTextFile(source, entryPoints.map(({ exportLine }) => exportLine).join("\n"));
  const imports = await withZipEnclosed(config, scratch.path);
  await $`${Deno.execPath()} bundle -q -c ${config} --import-map ${imports} -o ${bundled} ${source}`;
  // The bundler names each module by its path, and that of the scratch folder would make every build differ.
  const code = (await readTextFile(bundled)).replace(/[./][^\s"]*\/zip\.cjs/g, ZIP_JS);
  const library = { path: "library.js", text: quickToStart(code) };
  for (const { path, text } of [library, ...entryPoints]) {
    await mktree(`${dist}/${path}`.replace(/[^/]*$/, ""));
    await writeTextFile(`${dist}/${path}`, text);
  }
}
