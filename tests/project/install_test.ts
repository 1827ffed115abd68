// The ways to get the library, each from a folder outside the checkout.

import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  finish,
  names,
  ONCE,
  plant,
  read,
  root,
  sh,
  SOURCE_ONLY,
  start,
  test,
} from "../support.ts";
import { NEWEST } from "../../tools/denos.ts";
import { withRegistry } from "../../tools/registry.ts";
import { plantRepositories, REPORT } from "./repositories.ts";

const ONCE_ON_SOURCE = { ignore: ONCE.ignore || SOURCE_ONLY.ignore };

const USE = `
  import { glob, P, readJson, Shell } from "@terrapin/shell";
  import { input } from "@terrapin/shell/bytes";
  import { decimal } from "@terrapin/shell/pattern";
  import { yes } from "@terrapin/shell/prelude";
  import { mktempdir } from "@terrapin/shell/temp";
  const number: number | undefined = P.parse(decimal, "7");
  // @ts-expect-error: without real types, this would pass.
  const _wrong: Shell<number> = yes();
  console.log(number, input("x") instanceof Shell, typeof mktempdir, await glob("us?.ts").first());
  console.log((await readJson<{ a: number }>("commented.json")).a);`;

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

async function checkUse(dir, env = {}) {
  await plantRepositories(`${dir}/user`);
  plant(dir, {
    "user/use.ts": USE,
    "user/commented.json": '{ /* needs @std/jsonc */ "a": 1 }',
    "user/report.ts": read(`${root}/examples/report.ts`),
  });
  const deno = async (command, ...args) => {
    const { code, stdout, stderr } = await finish(
      start(Deno.execPath(), [command, "-q", ...args], { cwd: `${dir}/user`, env: { TMPDIR: dir, ...env } }),
    );
    assertEquals([code, stderr], [0, ""]);
    return stdout;
  };
  await deno("check", "use.ts", "report.ts");
  assertEquals(await deno("run", "--allow-read=.", "use.ts"), "7 true function use.ts\n1\n");
  assertEquals(
    await deno("run", "--allow-read", `--allow-write=${dir}`, "--allow-run=git", "report.ts", "work"),
    REPORT,
  );
}

async function install(dir, source) {
  await cloneInto(dir);
  plant(dir, { "user/package.json": '{ "type": "module" }' });
  await sh(`${dir}/user`, `npm install --no-audit --no-fund "${source}"`);
}

/** Runs the task that publishes, in the clone. Building needs the newest Deno. */
function publish(dir, env, ...flags) {
  const task = ["-y", `deno@${NEWEST}`, "task", "-q", "-c", "deno.npm.json", "publish", "--token=none", ...flags];
  return finish(start("npx", task, { cwd: `${dir}/clone`, env }));
}

test("deno add takes the bundle from a registry, and it then needs no network or permission to load", async (dir) => {
  await cloneInto(dir);
  plant(dir, { "user/deno.json": "{}" });
  const deno = (env, ...args) => finish(start(Deno.execPath(), args, { cwd: `${dir}/user`, env }));
  const env = await withRegistry(async (variables) => {
    const published = await publish(dir, variables, "--no-check");
    assertEquals(published.code, 0, published.stderr);
    const env = { ...variables, DENO_DIR: `${dir}/cache` };
    const added = await deno(env, "add", "jsr:@terrapin/shell");
    assertEquals(added.code, 0, added.stderr);
    await checkUse(dir, env);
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
}, SOURCE_ONLY);

test("uncommitted changes and a failed check are not published", async (dir) => {
  await cloneInto(dir);
  await withRegistry(async (env) => {
    await sh(`${dir}/clone`, "echo 'void (() => missingFunction());' >>mod.ts");
    const dirty = await publish(dir, env);
    assertEquals(dirty.code, 1);
    assertStringIncludes(dirty.stderr, "uncommitted changes, unless with --allow-dirty:\n M mod.ts");
    const broken = await publish(dir, env, "--allow-dirty");
    assertEquals(broken.code, 1);
    assertStringIncludes(broken.stderr, "missingFunction");
    const response = await fetch(`${env.JSR_URL}@terrapin/shell/meta.json`);
    assertEquals([response.status, await response.text()], [404, ""]);
  });
}, ONCE_ON_SOURCE);

/** The files of a bundle that load with one of them. */
function loadedWith(dist, name, found = new Set()) {
  if (found.has(name)) return found;
  found.add(name);
  for (const [, next] of read(`${dist}/${name}`).matchAll(/^(?:import|.* from) "\.\/(.*)";$/gm)) {
    loadedWith(dist, next, found);
  }
  return found;
}

test("npm installs the tarball, which needs nothing else and loads its rare parts on demand", async (dir) => {
  await install(dir, "../clone/$(cd ../clone && npm pack --silent | tail -1)");
  await checkUse(dir);

  const dist = `${dir}/user/node_modules/@terrapin/shell/dist`;
  const chunks = names(dist).filter((name) => name.endsWith(".js"));
  const eager = loadedWith(dist, "mod.js");
  assert(eager.size > 1 && eager.size <= 3, `${eager.size} files load up front`);
  for (const part of ["bytes/compression/engine.ts", "prelude/data/download.ts", "/deno-std/", "/diff/"]) {
    const holders = chunks.filter((name) => new RegExp(`^// .*${part}`, "m").test(read(`${dist}/${name}`)));
    assert(holders.length > 0, `${part} is not in the bundle`);
    assertEquals(holders.filter((name) => eager.has(name)), [], `${part} is loaded up front`);
  }
  assertStringIncludes(read(`${dist}/NOTICES`), "Redistribution and use");

  // With no permission, an empty cache and no downloads, every part still loads.
  const imports = chunks.map((name) => `import "${dist}/${name}";`).join("\n");
  plant(dir, { "user/all.js": `${imports}\nimport { rm } from "@terrapin/shell";\nawait rm(" ");` });
  const options = { cwd: `${dir}/user`, env: { DENO_DIR: `${dir}/cache` } };
  const { stderr } = await finish(start(Deno.execPath(), ["run", "--no-prompt", "--cached-only", "all.js"], options));
  assertStringIncludes(stderr, "NotCapable: Cannot remove");
  assertStringIncludes(stderr.split("\n").find((line) => /^ +at /.test(line)), `all.js:${chunks.length + 2}:`);
}, SOURCE_ONLY);

test("npm installs a git URL", async (dir) => {
  await install(dir, "git+file://$(dirname $PWD)/clone");
  await checkUse(dir);
}, ONCE_ON_SOURCE);

test("deno.json links to a clone", async (dir) => {
  await cloneInto(dir);
  const [, settings] = /```json\n([^`]*)```/.exec(read(`${root}/docs/install.md`));
  plant(dir, { "user/deno.json": settings.replace("../terrapin", "../clone") });
  await sh(`${dir}/clone`, "cp deno.npm.json deno.json");
  await checkUse(dir);
}, SOURCE_ONLY);
