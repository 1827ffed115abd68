import * as T from "@terrapin/shell";
import { assertEquals, fails, modeOf, names, plant, scriptAsUser, sh, survey, test } from "../support.ts";
import { listsBadNames } from "./bad_names.ts";

const TREE = {
  "t/f": "data",
  "t/sub/g": "more",
  "t/empty/": "",
  "t/link": { link: "sub" },
  "t/dangling": { link: "none" },
};
const MAKE_BAD_NAME = "echo lost >t/$(printf 'bad\\377')";

test("cp copies content and mode, and writes through a link to the destination", async (dir) => {
  plant(dir, { a: "new", old: "old", link: { link: "old" } });
  await sh(dir, "chmod 751 a; chmod 600 old");
  await T.cp(`${dir}/a`, `${dir}/b`);
  await T.cp(`${dir}/a`, `${dir}/link`);
  assertEquals(survey(dir), { a: "new", b: "new", old: "new", link: { link: "old" } });
  assertEquals([modeOf(`${dir}/b`), modeOf(`${dir}/old`)], [0o751, 0o600]);
});

test("a file is never copied or moved onto itself, by any spelling", async (dir) => {
  plant(dir, { f: "data", "d/": "", soft: { link: "f" }, here: { link: "." } });
  await sh(dir, "ln f hard");
  const before = survey(dir);
  for (const same of ["f", "./f", "d/../f", "here/f", "soft", "hard"]) {
    await fails(T.cp(`${dir}/f`, `${dir}/${same}`), "same file");
    await fails(T.cptree(`${dir}/${same}`, `${dir}/f`), "same file");
    await T.mv(`${dir}/${same}`, `${dir}/f`).catch((error) => assertEquals(/same file/.test(error.message), true));
    assertEquals(survey(dir), before, same);
  }
});

test("a tree is never copied or moved into itself, even through a link", async (dir) => {
  plant(dir, { ...TREE, door: { link: "t/sub" }, "t/t/f": "inner" });
  const before = survey(dir);
  for (const operation of [T.cptree, T.cptreeL, T.mv]) {
    for (const inside of ["t/new", "t/new/deeper", "door/new"]) {
      await fails(operation(`${dir}/t`, `${dir}/${inside}`), "inside itself");
    }
  }
  await fails(T.cptree(`${dir}/t`, `${dir}/t/`), "same folder");
  await T.mv(`${dir}/t`, `${dir}/t`);
  assertEquals(survey(dir), before);
  await fails(T.cptree(`${dir}/t`, dir), "its own source");
  assertEquals(Deno.readTextFileSync(`${dir}/t/f`), "data");
});

test("cp and mv onto a folder say what to write instead", async (dir) => {
  plant(dir, { f: "", "d/": "" });
  for (const name of ["cp", "mv"]) {
    await fails(T[name](`${dir}/f`, `${dir}/d`), `write ${name}("${dir}/f", "${dir}/d/f")`);
  }
  for (const name of ["cp", "mv"]) await fails(T[name](`${dir}/f`, `${dir}/none/`), `${dir}/none/`);
  await fails(T.cp(`${dir}/d`, `${dir}/e`), "cptree");
  await fails(T.mv(`${dir}/d`, `${dir}/f`), "cannot replace a file");
  await fails(T.cp(`${dir}/none`, `${dir}/f`), Deno.errors.NotFound);
  assertEquals(survey(dir), { f: "", "d/": "" });
});

test("cptree keeps modes and links, and merges without writing through a link", async (dir) => {
  plant(dir, { ...TREE, outside: "safe", "old/f": { link: "../outside" }, "old/own": "stays" });
  await sh(dir, "chmod 710 t/sub; chmod 755 t/f");
  await T.cptree(`${dir}/t`, `${dir}/new/copy`);
  assertEquals(survey(`${dir}/new/copy`), survey(`${dir}/t`));
  assertEquals([modeOf(`${dir}/new/copy/sub`), modeOf(`${dir}/new/copy/f`)], [0o710, 0o755]);
  await T.cptree(`${dir}/t`, `${dir}/old`);
  assertEquals([survey(`${dir}/old`), survey(dir).outside], [{ ...survey(`${dir}/t`), own: "stays" }, "safe"]);
});

test("cptree copies read-only folders, twice over, for a user who is not root", async (dir) => {
  plant(dir, { "home/t/locked/f": "data" });
  await sh(dir, "chmod 444 home/t/locked/f; chmod 555 home/t/locked home/t");
  const { stderr } = await scriptAsUser(dir, `await T.cptree("t", "c"); await T.cptree("t", "c");`);
  assertEquals([stderr, survey(`${dir}/home/c`), modeOf(`${dir}/home/c/locked`)], ["", { "locked/f": "data" }, 0o555]);
});

test("cptreeL copies what links point to, and reports a cycle", async (dir) => {
  plant(dir, { "t/sub/g": "more", "t/link": { link: "sub" } });
  await T.cptreeL(`${dir}/t`, `${dir}/a`);
  assertEquals(survey(`${dir}/a`), { "sub/g": "more", "link/g": "more" });
  plant(dir, { "t/sub/up": { link: ".." } });
  await fails(T.cptreeL(`${dir}/t`, `${dir}/b`), "sub/up", "cycle");
});

test("a FIFO or a name that is not UTF-8 is reported, and the rest is copied", async (dir) => {
  plant(dir, { "t/f": "data" });
  await sh(dir, `mkfifo t/pipe; ${MAKE_BAD_NAME}`);
  for (const name of ["cptree", "cptreeL"]) {
    await fails(T[name](`${dir}/t`, `${dir}/${name}`), "FIFO", ...listsBadNames ? ["not valid UTF-8"] : []);
    assertEquals(survey(`${dir}/${name}`), { f: "data" });
  }
  await fails(T.cp(`${dir}/t/pipe`, `${dir}/x`), "not a regular file");
});

const hasSecondDisk = await T.testdir("/dev/shm") && Deno.statSync("/dev/shm").dev !== Deno.statSync("/tmp").dev;

test("mv crosses file systems with modes, times and links", async (dir) => {
  await using far = await T.mktempdir("/dev/shm");
  plant(dir, { ...TREE, file: "alone", link: { link: "file" } });
  plant(far.path, { file: "replaced" });
  await sh(dir, "ln t/f t/twin; chmod 640 file t/f; chmod 550 t/sub; touch -d @1000 file t/f t/sub t");
  const facts = (where) => sh(where, "stat -c '%n %a %Y %h %u' file t/f; stat -c '%n %a %Y' t t/sub");
  const before = [survey(dir), await facts(dir)];
  for (const name of names(dir)) await T.mv(`${dir}/${name}`, `${far.path}/${name}`);
  assertEquals([survey(far.path), await facts(far.path)], before);
  assertEquals(names(dir), []);
}, { ignore: !hasSecondDisk });

test("a move across file systems that cannot be completed removes nothing", async (dir) => {
  await using far = await T.mktempdir("/dev/shm");
  const badNames = listsBadNames ? [MAKE_BAD_NAME, `${MAKE_BAD_NAME}; touch t/bad\ufffd`] : [];
  for (const obstacle of ["mkfifo t/pipe", ...badNames]) {
    await sh(dir, `rm -rf t; mkdir t; touch t/f; ${obstacle}`);
    const before = await sh(dir, "ls -bR");
    await fails(T.mv(`${dir}/t`, `${far.path}/t`), "nothing was moved");
    assertEquals([await sh(dir, "ls -bR"), names(far.path)], [before, []]);
  }
}, { ignore: !hasSecondDisk });

test("a move across file systems never removes a name that it could not copy", async (dir) => {
  await using far = await T.mktempdir("/dev/shm");
  await sh(dir, `mkdir t; ${MAKE_BAD_NAME}`);
  await fails(T.mv(`${dir}/t`, `${far.path}/t`), listsBadNames ? "nothing was moved" : "was not removed");
  assertEquals(await sh(dir, "cat t/*"), "lost\n");
}, { ignore: !hasSecondDisk });
