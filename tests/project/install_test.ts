// The ways to get the library, each from a folder outside the checkout.

import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  finish,
  isBefore,
  ONCE,
  plant,
  read,
  root,
  sh,
  shared,
  start,
  test,
} from "../support.ts";
import { NEWEST } from "../../tools/denos.ts";
import { withRegistry } from "../../tools/registry.ts";
import { plantRepositories, REPORT } from "./repositories.ts";

const USE = `
  import { glob, P, readJson, Shell } from "@terrapin/shell";
  import { input } from "@terrapin/shell/bytes";
  import { decimal } from "@terrapin/shell/pattern";
  import { yes } from "@terrapin/shell/prelude";
  import { mktempdir } from "@terrapin/shell/temp";
  import { rehearse } from "@terrapin/shell/testing";
  const number: number | undefined = P.parse(decimal, "7");
  // @ts-expect-error: without real types, this would pass.
  const _wrong: Shell<number> = yes();
  console.log(number, input("x") instanceof Shell, typeof mktempdir, await glob("us?.ts").first());
  console.log((await readJson<{ a: number }>("commented.json")).a);
  const { value } = await rehearse({ files: { "a.json": "2" } }, () => readJson<number>("a.json"));
  console.log(value?.toFixed(1));`;

/** Makes a repository of the working tree as it stands, so that the build touches nothing in the checkout. */
async function cloneInto(dir) {
  await sh(
    dir,
    `mkdir clone && tar -C '${root}' --exclude=.git --exclude=dist --exclude=node_modules -cf - . | tar -C clone --no-same-owner -xf -`,
  );
  await sh(
    `${dir}/clone`,
    "git init -q && git add . && git -c user.name=Test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm x",
  );
}

/** Runs two scripts in `dir/user`. Checking their types takes seconds, so it is left out where another test does it. */
async function checkUse(dir, { env, types = true } = {}) {
  await plantRepositories(`${dir}/user`);
  plant(dir, {
    "user/use.ts": USE,
    "user/commented.json": '{ /* needs a dependency */ "a": 1 }',
    "user/report.ts": read(`${root}/examples/report.ts`),
  });
  const deno = async (command, ...args) => {
    const { code, stdout, stderr } = await finish(
      start(Deno.execPath(), [command, "-q", ...args], { cwd: `${dir}/user`, env: { TMPDIR: dir, ...env } }),
    );
    assertEquals([code, stderr], [0, ""]);
    return stdout;
  };
  if (types) await deno("check", "use.ts", "report.ts");
  assertEquals(await deno("run", "--allow-read=.", "use.ts"), "7 true function use.ts\n1\n2.0\n");
  assertEquals(
    await deno("run", "--allow-read", `--allow-write=${dir}`, "--allow-run=git", "report.ts", "work"),
    REPORT,
  );
}

/** The package for JSR. In a run of all checks, tools/check.ts has built it already. */
function jsrPackage() {
  return shared("jsr", async (folder) => {
    const code = `import { layOutPackage } from "./tools/jsr_package.ts";
      await layOutPackage("deno.npm.json", ${JSON.stringify(folder)});`;
    // Building needs the newest Deno.
    const built = await finish(
      start("npx", ["-y", `deno@${NEWEST}`, "eval", "-c", "deno.npm.json", code], { cwd: root }),
    );
    assertEquals(built.code, 0, built.stderr);
  });
}

/** The path of what `npm pack` makes. */
async function tarball() {
  const folder = await shared("tarball", async (folder) => {
    await cloneInto(folder);
    await sh(`${folder}/clone`, "npm pack --silent && mv ./*.tgz ../package.tgz");
  });
  return `${folder}/package.tgz`;
}

async function install(dir, source) {
  plant(dir, { "user/package.json": '{ "type": "module" }' });
  await sh(`${dir}/user`, `npm install --no-audit --no-fund "${source}"`);
}

test("deno add takes the bundle from a registry, and it then needs no network or permission to load", async (dir) => {
  plant(dir, { "user/deno.json": "{}" });
  const deno = (env, ...args) => finish(start(Deno.execPath(), args, { cwd: `${dir}/user`, env }));
  const env = await withRegistry(async (variables) => {
    const published = await finish(
      start(Deno.execPath(), ["publish", "--token=none", "--no-check"], { cwd: await jsrPackage(), env: variables }),
    );
    assertEquals(published.code, 0, published.stderr);
    const env = { ...variables, DENO_DIR: `${dir}/cache` };
    const added = await deno(env, "add", "jsr:@terrapin/shell");
    assertEquals(added.code, 0, added.stderr);
    await checkUse(dir, { env });
    return env;
  });
  const { jsr, npm } = JSON.parse(read(`${dir}/user/deno.lock`));
  assertEquals([Object.keys(jsr).length, npm], [1, undefined], "it has dependencies");

  // The registry has gone, and compression is a part that no script has loaded so far.
  plant(dir, {
    "user/later.ts": `import { Bytes, rm, select } from "@terrapin/shell";
      const unpacked = select([Uint8Array.of(7)]).pipe(Bytes.compress(), Bytes.decompress());
      console.log(import.meta.resolve("@terrapin/shell"), ...await Bytes.strict(unpacked));
      await rm(" ");`,
  });
  const { stdout, stderr } = await deno(env, "run", "--no-prompt", "later.ts");
  assertMatch(stdout, /\/@terrapin\/shell\/[\d.]+\/dist\/mod\.js 7\n$/);
  assertMatch(stderr, /^error: Uncaught .*NotCapable: Cannot remove.*\n +at .*\/later\.ts:4:\d+\n$/);
});

test("uncommitted changes and a failed check are not published", async (dir) => {
  await cloneInto(dir);
  const task = ["task", "-q", "-c", "deno.npm.json", "publish", "--token=none"];
  await withRegistry(async (env) => {
    const publish = (...flags) => finish(start(Deno.execPath(), [...task, ...flags], { cwd: `${dir}/clone`, env }));
    await sh(`${dir}/clone`, "echo 'void (() => missingFunction());' >>mod.ts");
    const dirty = await publish();
    assertEquals(dirty.code, 1);
    assertStringIncludes(dirty.stderr, "uncommitted changes, unless with --allow-dirty:\n M mod.ts");
    const broken = await publish("--allow-dirty");
    assertEquals(broken.code, 1);
    assertStringIncludes(broken.stderr, "missingFunction");
    const response = await fetch(`${env.JSR_URL}@terrapin/shell/meta.json`);
    assertEquals([response.status, await response.text()], [404, ""]);
  });
}, ONCE);

test("npm installs the tarball, which needs no other package and no permission to load", async (dir) => {
  await install(dir, await tarball());
  await checkUse(dir);

  plant(dir, { "user/refused.js": `import { rm } from "@terrapin/shell";\nawait rm(" ");` });
  const options = { cwd: `${dir}/user`, env: { DENO_DIR: `${dir}/cache` } };
  const { stderr } = await finish(
    start(Deno.execPath(), ["run", "--no-prompt", "--cached-only", "refused.js"], options),
  );
  assertMatch(stderr, /^error: Uncaught .*NotCapable: Cannot remove.*\n +at .*\/refused\.js:2:\d+\n$/);
});

test("the package's code is one file that starts no dependency, and each has its notice", async (dir) => {
  await sh(dir, `tar -xzf '${await tarball()}'`);
  const code = read(`${dir}/package/dist/library.js`);
  assertEquals(code.match(/^import .*/gm), null, "it would load at every start: take a node: module with `builtin`");
  assertEquals(code.match(/\bimport\("(?!node:)[^"]*"\)/g), null, "the file may have been removed by then");
  assert(!/[\x80-\uffff]/.test(code), "it is not ASCII");
  assertEquals(code.match(/^init_.*/gm), null, "what every start evaluates is still wrapped in functions");

  const notices = read(`${dir}/package/dist/NOTICES`);
  assertStringIncludes(notices, "Redistribution and use");
  // The bundler heads each module with its path, and wraps one that waits for its first use in a function.
  const modules = code.split(/^(?=\/\/ \S+$)/m).map((text) => [/^.*\/npm\/[^/]+\/(.+?)\/\d/.exec(text)?.[1], text])
    .filter(([name]) => name && name !== "deno-std");
  assert(modules.some(([name]) => name === "diff"));
  modules.push(["@zip.js/zip.js", /^\/\/ @zip\.js.*\n.*/m.exec(code)[0]]);
  for (const [name, text] of modules) {
    assertStringIncludes(notices, `\n${name} `);
    assert(/= __(esm|commonJS)\(/.test(text), `${name} is evaluated at every start`);
  }
}, ONCE);

/** Uses each dependency, and the subjects that load at their first use. */
const AFTER_CLEANING = `
  await T.writeTextFile("a/f.json", '{ /* one */ "a": 1 }');
  await T.writeJson("a/g.json", await T.readJson("a/f.json"));
  await T.cptree("a", "b");
  await T.inplace("1", "é", "b/g.json", { encoding: "windows-1252" });
  await T.within({ dryRun: true }, () => T.inplace("one", "two", "b/f.json"));
  await T.Bytes.output("f.gz", T.Bytes.input("b/f.json").pipe(T.Bytes.compress({ level: 1 })));
  await T.step("step", () => T.$\`echo text\`.to("b/h.txt"));
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response("text"));
  await T.download("http://127.0.0.1:" + server.addr.port, "b/i.txt");
  console.log(await T.input("f.gz", { decompress: true }).first(), (await T.checksum("f.gz")).length);
  console.log(await T.glob("b/*.{txt,json}").pipe(T.grepFiles("text")).count());`;

test("a script that removes node_modules goes on working", async (dir) => {
  const unpack = `tar -xzf '${await tarball()}' --strip-components=1 -C node_modules/@terrapin/shell`;
  for (const [i, removal] of ['T.rmtree("node_modules")', "T.$`rm -rf node_modules`"].entries()) {
    const cwd = `${dir}/${i}`;
    plant(cwd, {
      "package.json": '{ "dependencies": { "@terrapin/shell": "*" } }',
      "node_modules/@terrapin/shell/": "",
      "a/": "",
      "clean.ts": `import * as T from "@terrapin/shell";\nawait ${removal};${AFTER_CLEANING}`,
    });
    await sh(cwd, unpack);
    const { stdout, stderr } = await finish(start(Deno.execPath(), ["run", "--allow-all", "clean.ts"], { cwd }));
    assertEquals(stdout, '{ /* one */ "a": 1 } 64\n2\n', stderr);
    assertStringIncludes(stderr, '\n+{ /* two */ "a": 1 }');
    assertEquals(await sh(cwd, "ls"), "a\nb\nclean.ts\nf.gz\npackage.json\n");
  }
});

test("npm installs a git URL", async (dir) => {
  await cloneInto(dir);
  await install(dir, `git+file://${dir}/clone`);
  await sh(
    dir,
    `tar -xzf '${await tarball()}' && diff -r package/dist/types user/node_modules/@terrapin/shell/dist/types`,
  );
  await checkUse(dir, { types: false });
}, ONCE);

test("deno.json links to a clone", async (dir) => {
  await cloneInto(dir);
  const [, settings] = /```json\n([^`]*)```/.exec(read(`${root}/docs/install.md`));
  plant(dir, { "user/deno.json": settings.replace("../terrapin", "../clone") });
  await sh(`${dir}/clone`, "cp deno.npm.json deno.json");
  await checkUse(dir, { types: !isBefore(NEWEST) });
});
