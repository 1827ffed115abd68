import * as T from "@terrapin/shell";
import { assert, assertEquals, config, finish, names, ONCE, printed, read, root, start, test } from "../support.ts";
import { DENOS, NEWEST } from "../../tools/denos.ts";
import { countTests } from "../../tools/junit.ts";
import { LAYERS } from "../../tools/layers.ts";

const json = (name) => JSON.parse(read(`${root}/${name}`));
const sources = await T.glob(`{${Object.keys(LAYERS)}}/**/*.ts`, { root }).toArray();
const layerOf = (path) => path.slice(root.length + 1).split("/")[0];
const importsOf = (path) =>
  [...read(path).matchAll(/^(?! *\/?\*).*(?:from |import[ (])"([^"]+)"/gm)].map((match) => match[1]);

const resolved = (name, path) => new URL(name, `file://${path}`).pathname;
const localImportsOf = (path) =>
  importsOf(path).filter((name) => name.startsWith(".")).map((name) => resolved(name, path));

test("no imports form a cycle, not even those of types or on demand", () => {
  const cleared = new Set();
  const visit = (path, trail) => {
    assert(!trail.includes(path), `a cycle: ${[...trail.slice(trail.indexOf(path)), path].join(" -> ")}`);
    if (!cleared.has(path)) { for (const next of localImportsOf(path)) visit(next, [...trail, path]); }
    cleared.add(path);
  };
  for (const entryPoint of ["mod.ts", "testing/mod.ts"]) visit(`${root}/${entryPoint}`, []);
  assertEquals(sources.filter((path) => !cleared.has(path)), [], "no entry point reaches these");
});

test("a folder imports only from the folders below it", () => {
  const edges = sources.flatMap((path) => localImportsOf(path).map((next) => [path, next]));
  assert(edges.length > 100);
  assertEquals(
    edges.filter(([from, to]) => layerOf(from) !== layerOf(to) && !(LAYERS[layerOf(to)] < LAYERS[layerOf(from)])),
    [],
  );
});

test("shell and pattern do no I/O", () => {
  const pure = sources.filter((path) => LAYERS[layerOf(path)] < LAYERS.host);
  assertEquals(pure.filter((path) => /^(?! *\/?\*).*\b(Deno\.(?!inspect)|console\.)/m.test(read(path))), []);
});

/** What any file may take from `Deno`: types, the standard streams, and the process's own state. */
const NO_FILE_CALL = new RegExp(
  "^(errors|[A-Z]\\w+|build|version|args|env|pid|uid|gid|umask|cwd|chdir|hostname|exit|exitCode|kill|permissions|noColor|" +
    "mainModule|inspect|customInspect|consoleSize|std(in|out|err)|(add|remove)SignalListener|(un)?refTimer)$",
);

/** The file calls of Deno's that some code names. */
function fileCallsIn(code) {
  const uses = [...code.replace(/^ *(\/\/|\/?\*).*/gm, "").matchAll(/\bDeno\.(\w+)|"node:fs\b/g)];
  return uses.filter(([, name = ""]) => !NO_FILE_CALL.test(name)).map(([use]) => use);
}

test("only disk/real/ names a file call of Deno's", () => {
  const samples = ["Deno.remove", "Deno.statSync", "Deno.dlopen", '"node:fs'];
  assertEquals(fileCallsIn(`${samples.join("(a, b);")}; Deno.cwd(); Deno.FileInfo`), samples);
  const outside = sources.filter((path) => !path.startsWith(`${root}/disk/real/`));
  assertEquals(outside.flatMap((path) => fileCallsIn(read(path)).map((use) => `${path}: ${use}`)), []);
});

test("the configurations are in step", () => {
  const [jsr, npm, manifest] = ["deno.json", "deno.npm.json", "package.json"].map(json);
  const rest = (settings) => JSON.stringify({ ...settings, imports: null }).replaceAll("deno.npm.json", "deno.json");
  assertEquals(npm.publish.exclude.pop(), `!${npm.imports["@std/fs/eol"].slice(2)}`);
  assertEquals(rest(npm), rest(jsr));
  const packages = (
    { imports },
  ) => [...new Set(Object.keys(imports).map((name) => name.split("/").slice(0, 2).join("/")))];
  assertEquals(packages(npm), packages(jsr));
  assertEquals([manifest.name, manifest.version, Object.keys(manifest.exports)], [
    jsr.name,
    jsr.version,
    Object.keys(jsr.exports),
  ]);
});

test("the tests and their scripts import the source or the bundle, whichever the configuration names", async (dir) => {
  const named = new URL(JSON.parse(read(config)).exports["."], `file://${config}`).href;
  assertEquals(import.meta.resolve("@terrapin/shell"), named);
  assertEquals(await printed(dir, 'console.log(import.meta.resolve("@terrapin/shell"))'), `${named}\n`);
});

test("every folder of code that the packages are built from is a layer", () => {
  const { exclude, publish } = json("deno.json");
  const holdsCode = (name) => Deno.statSync(`${root}/${name}`).isDirectory && !/^(\.|docs$)/.test(name);
  const published = names(root).filter((name) => holdsCode(name) && ![...exclude, ...publish.exclude].includes(name));
  assertEquals(published, Object.keys(LAYERS).sort());
});

test("the scripts and the manual name the Denos that are tested", () => {
  for (const name of ["package.json", ".github/workflows/check.yml", ".github/workflows/publish.yml"]) {
    const named = [...read(`${root}/${name}`).matchAll(/deno(?:@|=|-version: )([\d.]+)/g)].map((match) => match[1]);
    assertEquals([...new Set(named)], [NEWEST], name);
  }
  assertEquals(DENOS.filter((version) => !read(`${root}/docs/install.md`).includes(version)), []);
});

test("the counts of a run are true, also when a file cannot be loaded", async (dir) => {
  const countsFor = async (code) => {
    Deno.writeTextFileSync(`${dir}/a_test.js`, code);
    const command = ["test", "--no-config", "--junit-path", "report.xml", "a_test.js"];
    const exit = await finish(start(Deno.execPath(), command, { cwd: dir }));
    return countTests(read(`${dir}/report.xml`), exit.code);
  };
  const tests = `for (const name of ["<failure>", "b"]) Deno.test(name, () => {});
    Deno.test("c", () => { throw new Error("<testcase "); }); Deno.test.ignore("d", () => {});`;
  assertEquals(await countsFor(tests), { passed: 2, failed: 1, skipped: 1 });
  assertEquals(await countsFor("throw new Error();"), { passed: 0, failed: 1, skipped: 0 });
});

test("each entry point's page has an introduction", async () => {
  const entryPoints = Object.values(JSON.parse(read(config)).exports);
  const { stdout } = await finish(
    start(Deno.execPath(), ["doc", "--json", "--import-map", config, ...entryPoints], {
      cwd: config.replace(/[^/]*$/, ""),
    }),
  );
  const pages = Object.entries(JSON.parse(stdout).nodes);
  assertEquals(pages.length, entryPoints.length);
  assertEquals(pages.filter(([, page]) => !page.module_doc?.doc).map(([url]) => url), []);
}, ONCE);

test("every export has JSDoc with its permissions, and stands in the manual", async () => {
  const entryPoints = [
    "prelude/mod.ts",
    "bytes/mod.ts",
    "temp/mod.ts",
    "pattern/mod.ts",
    "shell/folds.ts",
    "testing/mod.ts",
  ];
  const { stdout } = await finish(
    start(Deno.execPath(), ["doc", "--json", "--import-map", config, ...entryPoints], { cwd: root }),
  );
  const symbols = Object.values(JSON.parse(stdout).nodes).flatMap((module) => module.symbols);
  assert(symbols.length > 300);
  const isValue = ({ kind }) => ["function", "variable", "class"].includes(kind);
  const silent = symbols.filter(({ declarations }) =>
    declarations.some(isValue) && !JSON.stringify(declarations).includes("Permissions:")
  );
  assertEquals(silent.map(({ name }) => name), []);
  const manual = read(`${root}/docs/reference.md`) + read(`${root}/docs/patterns.md`);
  const named = new Set(
    [...manual.matchAll(/`(?:[A-Z]\w*\.)?([\w$]+)/g)].map((match) => match[1]),
  );
  assertEquals(symbols.map(({ name }) => name).filter((name) => !named.has(name)), []);
}, ONCE);
