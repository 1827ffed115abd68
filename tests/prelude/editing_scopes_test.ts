import * as T from "@terrapin/shell";
import { assert, assertEquals, assertStringIncludes, fails, plant, script, survey, test } from "../support.ts";

const dry = (code) => `await T.within({ dryRun: true }, async () => {\n${code}\n});`;
const reported = (stderr) =>
  stderr.split("\n").filter((line) => line.startsWith("patch ")).map((line) => line.split(" ")[1]);

test("an edit starts at the scope's folder, which its errors name", async (dir) => {
  plant(dir, { "sub/f": "b\na\n" });
  await T.within({ cwd: `${dir}/sub` }, async () => {
    await T.inplace("a", "A", "f");
    await T.update((lines) => lines.pipe(T.sort()), "f");
    await fails(T.inplace("a", "b", "g"), Deno.errors.NotFound, `"g" (in "${dir}/sub")`);
  });
  assertEquals(survey(dir), { "sub/f": "A\nb\n" });
});

test("a dry run needs only to read, reports each edit, and tells whether the file would change", async (dir) => {
  const files = { a: "x\n", b: "x\n", c: "x\ny\n", d: "y\nx\n", long: "x\n".repeat(200_000), same: "y\n" };
  plant(dir, files);
  const code = dry(`console.log(JSON.stringify([
    await T.inplace("x", "new", "a"), await T.inplacePrefix("x", "new", "b"), await T.inplace("x\\ny", "", "c", { multiline: true }),
    await T.update((lines) => lines.pipe(T.sort()), "d"), await T.inplaceEntire("x", "z", "long"),
    await T.inplace("x", "", "same"), await T.update((lines) => lines, "same"),
    await T.inplaceSuffix("x", "", "missing").catch((error) => error.name), await T.$\`true\`.code(),
    await T.inplaceSuffix("x", "", "missing"), await T.update((lines) => lines, "no/folder"),
    await T.inplace("new", () => T.die("stop"), "a").catch((error) => error.message),
    await T.inplace(/[xy]/, (m) => m === "x" ? T.die("late") : "", "d").catch((error) => error.message),
  ]));`);
  const { stdout, stderr } = await script(dir, code, { flags: ["--allow-read=."] });
  assertEquals(stdout, `[true,true,true,true,true,false,false,"NotFound",0,true,true,"stop","late"]\n`, stderr);
  assertEquals(reported(stderr), ["a", "b", "c", "d", "long", "missing", "no/folder"]);
  assert(JSON.stringify(Object.entries(survey(dir)).sort()) === JSON.stringify(Object.entries(files)));
});

test("a dry run edits a file in its own temporary folder, but not through a link out of it", async (dir) => {
  plant(dir, { outside: "old\n" });
  const code = dry(`await using temp = await T.mktempdir();
    await T.writeTextFile(temp.path + "/f", "old\\n");
    Deno.symlinkSync(Deno.cwd() + "/outside", temp.path + "/link");
    for (const name of ["f", "link"]) await T.inplace("old", "new", temp.path + "/" + name);
    await T.update((lines) => T.cat(lines, ["more"]), temp.path + "/f");
    console.log(await T.readTextFile(temp.path + "/f"));`);
  const { stdout, stderr } = await script(dir, code);
  assertEquals([stdout, reported(stderr).length, survey(dir)], ["new\nmore\n\n", 1, { outside: "old\n" }], stderr);
});

test("an uncaught failure of an edit shows the script's own line", async (dir) => {
  plant(dir, { f: "1\n" });
  for (const call of [`T.inplace("a", "b", "missing")`, `T.inplace(/1/, () => {}, "f")`, `T.update(() => 1, "f")`]) {
    const { stderr } = await script(dir, `\n${call};`);
    assertStringIncludes(stderr, ".ts:3:");
    assert(!stderr.includes("editing/"), stderr);
  }
});
