// Each row's code runs with exactly the flags that docs/permissions.md gives it, outside a scope and inside one, and fails
// without any one of them.

import * as T from "@terrapin/shell";
import { assert, assertEquals, plant, preload, read, root, script, scriptAsUser, sh, test } from "../support.ts";
import { EMPTY_SUM, ROWS } from "./permission_rows.ts";

/** Runs code in a fresh tree, as a user who is not root. */
async function inFreshTree(dir, code, flags) {
  const home = `${dir}/home`;
  await sh(dir, "rm -rf home");
  plant(home, { "DIR/f": "a\n", "DIR/commented": "1 // one", "DIR/d/": "", "TMP/": "", "BIN/tool": "#!/bin/sh\n" });
  await sh(home, "gzip < DIR/f > DIR/packed && chmod +x BIN/tool");
  return await scriptAsUser(dir, code, { flags, env: { TMPDIR: `${home}/TMP`, HOME: home } });
}

for (const [line, template] of Object.entries(ROWS)) {
  test(`the least flags: ${line || "none"}`, async (dir) => {
    assert(read(`${root}/docs/permissions.md`).includes(line ? `| \`${line}\` ` : "| None "));
    await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response());
    const filled = (text) => text.replaceAll("HOST", `127.0.0.1:${server.addr.port}`).replace("SUM", EMPTY_SUM);
    const [code, flags] = [filled(template), filled(line).split(" ").filter(Boolean)];
    for (const whole of [code, `await T.within({}, async () => {${code}});`]) {
      const result = await inFreshTree(dir, whole, flags);
      assertEquals(result.code, 0, result.stderr);
      assert(!/warning|NotCapable/.test(result.stderr), result.stderr);
    }
    for (const dropped of flags) {
      const { stderr } = await inFreshTree(dir, code, flags.filter((flag) => flag !== dropped));
      assert(stderr.includes("NotCapable"), `it runs without ${dropped}: ${stderr}`);
    }
  });
}

test("a step back from a link is taken as other programs take it, if the link may be read", async (dir) => {
  plant(dir, { "far/inner/": "", "far/f": "far", "near/f": "near", "near/link": { link: "../far/inner" } });
  const seen = async (flag) =>
    (await script(dir, `T.echo(await T.readTextFile("near/link/../f"));`, { flags: [flag] })).stdout;
  const flags = ["--allow-all", "--allow-read", "--allow-read=near,far", "--allow-read=near/f"];
  assertEquals(await T.select(flags).map(seen).toArray(), ["far\n", "far\n", "far\n", "near\n"]);
});

test("a temporary folder behind a link works with a flag that names the link", async (dir) => {
  plant(dir, { "real/": "", link: { link: "real" } });
  const options = { flags: ["--allow-read", `--allow-write=${dir}/link`], env: { TMPDIR: `${dir}/link` } };
  const { stderr } = await script(
    dir,
    `await using temp = await T.mktempdir(); await T.output(temp.path + "/f", "a");`,
    options,
  );
  assertEquals(stderr, "");
});

test("importing installs no handler", async (dir) => {
  const spy =
    `for (const [owner, name] of [[Deno, "addSignalListener"], [globalThis, "addEventListener"]]) owner[name] = () => console.log(name);`;
  const { code, stdout } = await script(dir, "T.echo('imported');", { flags: preload(spy) });
  assertEquals([code, stdout], [0, "imported\n"]);
});
