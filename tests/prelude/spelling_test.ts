import { assert, assertEquals, fc, plant, printed, survey, test } from "../support.ts";

const FORKED = { "w/f": "outer", "w/link": { link: "../real/sub" }, "real/f": "inner", "real/sub/": "" };

test("a path with .. after a link is the same file in every function, whatever the flags", async (dir) => {
  const code = `
    await T.within(Deno.args[0] ? { cwd: "w" } : {}, async () => {
      T.cd(Deno.args[0] ? "." : "w");
      await T.cp("link/../f", "backup");
      await T.rm("link/../f");
      await T.mktree("link/../new/deep");
      await T.output("link/.././new/deep/../g", T.input("../w/link/../../w/backup"));
      await T.rmtree("link/../new/deep");
      console.log(await T.testfile("link/../f"), await T.readTextFile("link//../new/g"));
    });`;
  const grants = [["-A"], ["-R", "-W"], ["-R=.", "-W=."]];
  for (const [i, flags] of grants.entries()) {
    const home = `${dir}/${i}`;
    plant(home, FORKED);
    assertEquals(await printed(home, code, { flags, args: i === 1 ? ["scoped"] : [] }), "false inner\n\n");
    const { "real/f": _, ...rest } = FORKED;
    assertEquals(survey(home), { ...rest, "w/backup": "inner", "real/new/g": "inner\n" });
  }
});

test("a path with .. needs no permission for the folders that it only passes", async (dir) => {
  plant(dir, { "a/": "", "b/old": "" });
  await printed(dir, `await T.touch("a/../b/new"); await T.rmtree("a/../b/old");`, { flags: ["-W=b"] });
  assertEquals(survey(dir), { "a/": "", "b/new": "" });
});

test("a script that may only write removes nothing by a doubtful spelling", async (dir) => {
  plant(dir, { ...FORKED, "w/plain/": "", "w/gone": "", "w/d/f": "" });
  const code = `for (const path of ["w/link/../f", "w/f/", "w/plain/../gone", "w/d/"]) {
    T.echo(await T.rmtree(path).then(() => "removed", (error) => error.message.split(": ")[1].slice(0, 21))); }`;
  const answers = 'its ".." follows a li\nit is not a directory\nremoved\nremoved\n';
  assertEquals(await printed(dir, code, { flags: ["-W"] }), answers);
  assertEquals(survey(dir), { ...FORKED, "w/plain/": "" });
});

test("under narrow flags, a path that the system can follow leads where the system says", async (dir) => {
  plant(dir, { "top/a/a/a/": "", "top/a/l": { link: "a/a" }, "top/l": { link: "a/a" }, "top/a/a/l": { link: "../l" } });
  const steps = fc.array(fc.constantFrom("a", "a", "l", "l", "..", "..", ".", ""), { minLength: 1, maxLength: 7 });
  const paths = (await fc.sample(steps, { seed: 20260101, numRuns: 1500 })).map((names) => ["top", ...names].join("/"));
  const expected = paths.flatMap((path) => {
    try {
      return [[path, Deno.realPathSync(`${dir}/${path}`)]];
    } catch {
      return [];
    }
  });
  assert(expected.filter(([path]) => path.includes("l/..")).length > 30);
  const code = `for (const path of Deno.args) T.echo(path + " " + await T.realpath(path));`;
  const found = await printed(dir, code, { flags: ["-R"], args: expected.map(([path]) => path) });
  assertEquals(found.trim().split("\n"), expected.map((pair) => pair.join(" ")));
});
