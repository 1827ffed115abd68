// The three ways to get the library without JSR, each from a folder outside the checkout.

import {
  assert,
  assertEquals,
  assertStringIncludes,
  finish,
  names,
  ONCE,
  plant,
  read,
  root,
  sh,
  start,
  test,
} from "../support.ts";
import { plantRepositories, REPORT } from "./repositories.ts";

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

async function checkUse(dir) {
  await plantRepositories(`${dir}/user`);
  plant(dir, {
    "user/use.ts": USE,
    "user/commented.json": '{ /* needs @std/jsonc */ "a": 1 }',
    "user/report.ts": read(`${root}/examples/report.ts`),
  });
  const deno = async (command, ...args) => {
    const { code, stdout, stderr } = await finish(
      start(Deno.execPath(), [command, "-q", ...args], { cwd: `${dir}/user`, env: { TMPDIR: dir } }),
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

/** The files of a bundle that load with one of them. */
function loadedWith(dist, name, found = new Set()) {
  if (found.has(name)) return found;
  found.add(name);
  for (const [, next] of read(`${dist}/${name}`).matchAll(/^(?:import|.* from) "\.\/(.*)";$/gm)) {
    loadedWith(dist, next, found);
  }
  return found;
}

test("npm installs the tarball from npm pack, which needs nothing else and loads its rare parts on demand", async (dir) => {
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
});

test("npm installs a git URL", async (dir) => {
  await install(dir, "git+file://$(dirname $PWD)/clone");
  await checkUse(dir);
}, ONCE);

test("deno.json links to a clone", async (dir) => {
  await cloneInto(dir);
  const [, settings] = /```json\n([^`]*)```/.exec(read(`${root}/docs/install.md`));
  plant(dir, { "user/deno.json": settings.replace("../terrapin", "../clone") });
  await sh(`${dir}/clone`, "cp deno.npm.json deno.json");
  await checkUse(dir);
});
