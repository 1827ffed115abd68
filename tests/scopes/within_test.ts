import * as T from "@terrapin/shell";
import { assertEquals, assertThrows, fails, plant, printed, survey, test } from "../support.ts";

test("a scope has its own folder, and Deno's stays", async (dir) => {
  plant(dir, { "a/f": "one\n", "a/b/": "", link: { link: "a/b" } });
  const before = Deno.cwd();
  const result = await T.within({ cwd: `${dir}/link` }, async () => {
    assertEquals([T.pwd(), Deno.cwd()], [`${dir}/a/b`, before]);
    {
      using _ = T.pushd("..");
      await T.output("g", T.input("f"));
    }
    assertEquals(T.pwd(), `${dir}/a/b`);
    T.cd("..");
    return await T.readTextFile("g");
  });
  assertEquals([result, T.pwd()], ["one\n", before]);
});

test("a scope has its own variables", async () => {
  await T.within({ env: { A: "1", HOME: undefined } }, async () => {
    await T.within({}, () => {
      T.exportEnv("B", "2");
      T.unset("A");
      assertEquals([T.need("A"), T.need("B")], [undefined, "2"]);
    });
    assertEquals([T.need("A"), T.need("B"), T.env().A, "HOME" in T.env()], ["1", undefined, "1", false]);
  });
  assertEquals([Deno.env.has("A"), Deno.env.has("B"), Deno.env.has("HOME")], [false, false, true]);
});

test("within refuses wrong settings before it calls anything", async (dir) => {
  plant(dir, { f: "" });
  const work = () => T.touch(`${dir}/called`);
  await fails(T.within({ dryrun: true }, work), TypeError, "dryRun");
  await fails(T.within({ dryRun: "yes" }, work), TypeError, "true or false");
  await fails(T.within({ env: { A: 1 } }, work), TypeError, "variable A");
  await fails(T.within({ cwd: `${dir}/missing` }, work), Deno.errors.NotFound, "missing");
  await fails(T.within({ cwd: `${dir}/f` }, work), "not a directory");
  await fails(T.within({ cwd: "" }, work), "empty");
  await fails(T.within(work), TypeError, "within({}, fn)");
  assertEquals(survey(dir), { f: "" });
});

test("a part that is loaded inside a scope leaves no trace of the scope behind", async (dir) => {
  plant(dir, { "a/f": "" });
  const code = `addEventListener("unload", () => T.echo(T.pwd())); await T.within({ cwd: "a" }, () => T.cp("f", "g"));`;
  assertEquals(await printed(dir, code), `${dir}\n`);
});

test("a secret never becomes a string", () => {
  const token = T.secret("hunter2");
  assertEquals([JSON.stringify({ token }), Deno.inspect([token])], ['{"token":"***"}', "[ *** ]"]);
  for (const spell of [() => `${token}`, () => token + "", () => [token].join()]) assertThrows(spell, TypeError);
});
