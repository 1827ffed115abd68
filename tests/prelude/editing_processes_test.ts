import * as T from "@terrapin/shell";
import { assert, assertEquals, fails, names, plant, printed, read, script, survey, test } from "../support.ts";

const flags = ["--allow-read=.", "--allow-write=."];

test("no edit that reports success is lost to another process", async (dir) => {
  plant(dir, { count: "1000\n", "other/link": { link: "../count" } });
  const adding = (path) =>
    `let done = 0;
    while (done < 120) {
      await T.inplace(/\\d+/, (n) => String(+n + 1), "${path}").then(() => done++, (error) => {
        if (!error.message.includes("something else changed it")) throw error;
      });
    }`;
  await Promise.all(["count", "count", "other/link"].map((path) => printed(dir, adding(path), { flags })));
  assertEquals([read(`${dir}/count`), names(dir)], ["1360\n", ["count", "other"]]);
});

test("a later file with the same size and time does not pass for the one that was read", async (dir) => {
  const path = `${dir}/f`;
  const replace = (text) => {
    Deno.writeTextFileSync(`${dir}/next`, text);
    Deno.utimeSync(`${dir}/next`, 1000, 1000);
    Deno.renameSync(`${dir}/next`, path);
  };
  replace("1\n");
  // Many file systems hand out a freed inode number at once.
  const meddle = () => (replace("2\n"), replace("3\n"), "9");
  await fails(T.inplace("1\n", meddle, path, { multiline: true }), "something else changed it");
  assertEquals(survey(dir), { f: "3\n" });
});

test("an edit does not wait for a lock on the file or its folder", async (dir) => {
  plant(dir, { f: "a\n" });
  await printed(dir, `await T.inplace("a", "b", "f");`, { flags, around: `flock . flock f "$@"` });
  using file = Deno.openSync(`${dir}/f`);
  file.lockSync(true);
  assert(await T.inplace("b", "c", `${dir}/f`));
  assertEquals(survey(dir), { f: "c\n" });
});

test("an edit takes over the lock of one that was killed, and removes it", async (dir) => {
  plant(dir, { f: "a\n" });
  const code = `Deno.renameSync = () => Deno.kill(Deno.pid, "SIGKILL"); await T.inplace("a", "lost", "f");`;
  assertEquals((await script(dir, code)).signal, "SIGKILL");
  const locks = () => names(dir).filter((name) => name.endsWith(".lock"));
  assertEquals(locks().length, 1);
  assert(await T.inplace("a", "b", `${dir}/f`));
  assertEquals([read(`${dir}/f`), locks()], ["b\n", []]);
});

test("something else in the place of the lock is an error, and is left there", async (dir) => {
  plant(dir, { f: "a\n" });
  const lock = `.terrapin-${Deno.statSync(`${dir}/f`).ino}.lock`;
  plant(dir, { [lock]: { link: "nowhere" } });
  await fails(T.inplace("a", "b", `${dir}/f`), lock, "not a regular file");
  assertEquals(survey(dir), { f: "a\n", [lock]: { link: "nowhere" } });
});

test("a dry run can edit its own temporary file", async (dir) => {
  await T.within({ dryRun: true }, async () => {
    await using temp = await T.mktempfile(dir);
    await T.ensureLine(temp.path, "a");
    assertEquals(await T.readTextFile(temp.path), "a\n");
  });
  assertEquals(names(dir), []);
});
