// What a dry run prints and does where links, or the actions that it has skipped, make that hard.

import { assertEquals, assertStringIncludes, plant, script, sh, survey, test } from "../support.ts";

const inRun = (dryRun, code) => `await T.within({ dryRun: ${dryRun} }, async () => { ${code} });`;

test("the pasted line of cptree does what cptree does", async (dir) => {
  const cases = [
    [{ "s/a": "new", link: { link: "s" } }, `"link", "d"`],
    [{ "s/a": "new", "real/": "", d: { link: "real" } }, `"s", "d"`],
    [{ "s/in/a": "new", shared: "kept", "d/in/a": { link: "../../shared" } }, `"s", "d"`],
    [{ "s/a": "new", "s/b": "new", "d/a": "old" }, `"s", "d", { overwrite: false }`],
    [{ "s/a": "new", "s/b": "new", "d/a": "old" }, `"s", "d", { overwrite: false, filter: (p) => p !== "s/a" }`],
    [{ "s/a": "new", "d/x/": "" }, `"s", "d/x/y"`, `await T.emptyDir("d");`],
  ];
  for (const [index, [tree, given, before = ""]] of cases.entries()) {
    const [real, pasted] = ["real", "pasted"].map((name) => `${dir}/${name}${index}`);
    for (const folder of [real, pasted]) plant(folder, tree);
    const code = `${before} await T.cptree(${given});`;
    const outcome = await script(real, inRun(false, code));
    const { stderr, code: status } = await script(pasted, inRun(true, code), { flags: ["--allow-read"] });
    assertEquals(status, outcome.code, stderr);
    if (status === 0) await sh(pasted, stderr);
    assertEquals(survey(pasted), survey(real), stderr);
  }
});

test("a write into a temporary's folder succeeds, if making that folder was skipped", async (dir) => {
  const code = `
    await using temp = await T.mktempdir(".");
    const inner = temp.path + "/inner";
    await T.$\`mkdir \${inner}\`;
    const say = T.$.with({ harmless: true });
    await T.within({ cwd: inner, stdout: { file: "scope.log" } }, () => {});
    await say\`echo a\`.with({ stdout: { file: inner + "/route.log" } });
    await say\`echo a\`.to(inner + "/to.log");
    console.log(await T.ls(temp.path).count(), await T.input(inner + "/route.log").toArray(), await T.readTextFile(inner + "/to.log"));
    console.log(await T.cache(inner + "/cache", () => [1]).toArray());`;
  const { code: status, stdout, stderr } = await script(dir, inRun(true, code));
  assertEquals([status, stdout, survey(dir)], [0, '1 [ "a" ] a\n\n[ 1 ]\n', {}], stderr);
});

test("a folder cannot be edited, unless the dry run has put a file in its place", async (dir) => {
  plant(dir, { "d/": "" });
  const edit = `await T.inplace("x", "y", "d");`;
  assertStringIncludes((await script(dir, inRun(true, edit))).stderr, "it is a directory");
  const replaced = await script(dir, inRun(true, `await T.rmtree("d"); await T.output("d", "x"); ${edit}`));
  assertEquals(replaced.code, 0, replaced.stderr);
});
