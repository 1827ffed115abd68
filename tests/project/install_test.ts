// The three ways to get the library without JSR, each from a folder outside the checkout.

import { assertEquals, finish, plant, read, root, sh, start, test } from "../support.ts";
import { plantRepositories, REPORT } from "./repositories.ts";

const USE = `
  import { glob, P, Shell } from "@terrapin/shell";
  import { input } from "@terrapin/shell/bytes";
  import { decimal } from "@terrapin/shell/pattern";
  import { yes } from "@terrapin/shell/prelude";
  import { mktempdir } from "@terrapin/shell/temp";
  const number: number | undefined = P.parse(decimal, "7");
  // @ts-expect-error: without real types, this would pass.
  const _wrong: Shell<number> = yes();
  console.log(number, input("x") instanceof Shell, typeof mktempdir, await glob("us?.ts").first());`;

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
  plant(dir, { "user/use.ts": USE, "user/report.ts": read(`${root}/examples/report.ts`) });
  const deno = async (command, ...args) => {
    const { code, stdout, stderr } = await finish(
      start(Deno.execPath(), [command, "-q", ...args], { cwd: `${dir}/user`, env: { TMPDIR: dir } }),
    );
    assertEquals([code, stderr], [0, ""]);
    return stdout;
  };
  await deno("check", "use.ts", "report.ts");
  assertEquals(await deno("run", "--allow-read=.", "use.ts"), "7 true function use.ts\n");
  assertEquals(
    await deno("run", "--allow-read", `--allow-write=${dir}`, "--allow-run=git", "report.ts", "work"),
    REPORT,
  );
}

const SOURCES = {
  "the tarball from npm pack": "../clone/$(cd ../clone && npm pack --silent | tail -1)",
  "a git URL": "git+file://$(dirname $PWD)/clone",
};

for (const [name, source] of Object.entries(SOURCES)) {
  test(`npm installs ${name}`, async (dir) => {
    await cloneInto(dir);
    plant(dir, { "user/package.json": '{ "type": "module" }' });
    await sh(`${dir}/user`, `npm install --no-audit --no-fund "${source}"`);
    await checkUse(dir);
  });
}

test("an import map points at a clone", async (dir) => {
  await cloneInto(dir);
  const { exports, imports } = JSON.parse(read(`${root}/deno.npm.json`));
  const entries = Object.entries(exports).map((
    [name, path],
  ) => [`@terrapin/shell${name.slice(1)}`, `../clone/${path.slice(2)}`]);
  const scopes = { "../clone/prelude/": { "@std/path/glob-to-regexp": imports["@std/path/glob-to-regexp"] } };
  plant(dir, { "user/deno.json": JSON.stringify({ imports: Object.fromEntries(entries), scopes }) });
  await checkUse(dir);
});
