// Builds the package's JavaScript. All of it goes in one file, so that the entry points share one Shell class, and so
// that a script which removes node_modules misses nothing afterwards. What the source loads with `import()` is still
// evaluated only at its first use: the bundler wraps it in a function.

import { $, mktempdir, mktree, pwd, readJson, readTextFile, writeTextFile } from "../mod.ts";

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

/**
 * For a CommonJS dependency, Deno's bundler imports `node:module`, which would add half to every script's start. All
 * that is left to require are Deno's own modules.
 */
function withoutNodeModule(code: string): string {
  return code.replace(
    /^import \{ createRequire as \w+ \} from "node:module";\nvar __require = .*/m,
    "var __require = (name) => globalThis.process.getBuiltinModule(name);",
  );
}

/**
 * With one character beyond ASCII, Deno converts the whole file to UTF-16 at every start, which adds an eighth. The
 * bundler escapes those in strings, but not in regular expressions and comments.
 */
function asAscii(code: string): string {
  return code.replace(/[\x80-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Writes the code of the project in the working directory, with the imports of `config`, to the folder `dist`. */
export async function writeCode(config: string, dist: string): Promise<void> {
  const { exports } = await readJson<{ exports: Record<string, string> }>(config);
  const entryPoints = await Promise.all(Object.values(exports).map(entryPointFor));
  await using scratch = await mktempdir();
  const [source, bundled] = [`${scratch.path}/library.ts`, `${scratch.path}/library.js`];
  await writeTextFile(source, entryPoints.map(({ exportLine }) => exportLine).join("\n"));
  await $`${Deno.execPath()} bundle -q -c ${config} -o ${bundled} ${source}`;
  const library = { path: "library.js", text: asAscii(withoutNodeModule(await readTextFile(bundled))) };
  for (const { path, text } of [library, ...entryPoints]) {
    await mktree(`${dist}/${path}`.replace(/[^/]*$/, ""));
    await writeTextFile(`${dist}/${path}`, text);
  }
}
