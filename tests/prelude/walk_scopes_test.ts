import * as T from "@terrapin/shell";
import { assertEquals, assertMatch, assertThrows, fails, plant, printed, script, sh, test } from "../support.ts";
import { listsBadNames } from "./bad_names.ts";

const TREE = { "one/d/a.ts": "12", "one/d/e/b.ts": "345", "one/l": { link: "d/e" }, "two/d/z.ts": "" };
const sorted = { sorted: true };
const ALL = ["d/a.ts", "d/e", "d/e/b.ts"];
const WALKS = [
  [() => T.ls(undefined, sorted), ["./d", "./l"]],
  [() => T.lstree("d", sorted), ALL],
  [() => T.lstree("l", { followSymlinks: true }), ["l/b.ts"]],
  [() => T.lsdepth(2, 2, "d"), ["d/e/b.ts"]],
  [() => T.lsif((dir) => T.testfile(`${dir}/b.ts`), "d", sorted), ALL],
  [() => T.find(/^d\/a/, "d"), ["d/a.ts"]],
  [() => T.glob("**/*.ts", sorted), ["d/a.ts", "d/e/b.ts"]],
  [() => T.glob(["*/", "l/b.ts"], sorted), ["d", "l", "l/b.ts"]],
  [() => T.glob("*", { root: "d", exclude: "e" }), ["d/a.ts"]],
];

test("a walk starts at the folder of the scope that made it, or else of the one that runs it", async (dir) => {
  plant(dir, TREE);
  const [one, two] = [{ cwd: `${dir}/one` }, { cwd: `${dir}/two` }];
  for (const [make, expected] of WALKS) {
    assertEquals(await T.within(one, () => make().toArray()), expected, String(make));
    const [first, second, unscoped] = [await T.within(one, make), await T.within(one, make), make()];
    assertEquals(await first.toArray(), expected, String(make));
    assertEquals(await T.within(two, () => second.toArray()), expected, String(make));
    assertEquals(await T.within(one, () => unscoped.toArray()), expected, String(make));
  }
  assertEquals(await T.within(one, () => T.dutree("d")), 5);
  assertEquals(await T.within(one, () => T.ls(`${dir}/two`).toArray()), [`${dir}/two/d`]);
});

test("a walk in a scope needs read to its own folder alone", async (dir) => {
  plant(dir, TREE);
  const code = `await T.within({ cwd: "one" }, async () => {
    await T.stdout(T.cat(T.ls("d/e"), T.glob("d/*.ts")));
    T.echo(await T.dutree("d"));
  });`;
  assertEquals(await printed(dir, code, { flags: ["--allow-read=one/d"] }), "d/e/b.ts\nd/a.ts\n5\n");
});

test("a walk's error has the path as written, the scope's folder and the script's line", async (dir) => {
  await sh(dir, "mkdir t; touch t/$(printf '\\377')");
  await T.within({ cwd: dir }, async () => {
    const inScope = ` (in "${dir}")`;
    await fails(T.lstree("none").count(), Deno.errors.NotFound, `"none"${inScope}`);
    await fails(T.glob("*", { root: "none" }).count(), Deno.errors.NotFound, `"none"${inScope}`);
    await fails(T.dutree("none"), Deno.errors.NotFound, `"none"${inScope}`);
    const heard = [];
    await T.lstree("t", { onError: (error, path) => heard.push(path, error.message.includes(inScope)) }).count();
    assertEquals(heard, listsBadNames ? ["t/\ufffd", true] : []);
  });
  const walks = [`T.ls("none")`, `T.glob("*", { root: "none" })`];
  if (listsBadNames) walks.push(`T.ls("t", { onError: (e) => Promise.reject(e) })`);
  for (const walk of walks) {
    const { code, stderr } = await script(dir, `const walk = ${walk};\nawait T.sleep(0);\nwalk.count();`);
    assertEquals(code, 1);
    assertMatch(stderr, /Cannot (list|use) "[^]*\.script-[\w-]+\.ts:[24]:/);
  }
});

test("the walks refuse wrong arguments, and serve as callbacks", async (dir) => {
  plant(dir, TREE);
  const calls = [[T.ls, "."], [T.lstree, "."], [T.lsif, Boolean, "."], [T.lsdepth, 1, 2, "."], [T.find, "a", "."]];
  for (const [walk, ...args] of [...calls, [T.glob, "*"], [T.dutree, "."]]) {
    await fails(() => walk(...args, { sort: true }), TypeError, `${walk.name} has no option "sort"`);
    await fails(() => walk(...args, { sorted: "yes" }), TypeError, "true or false");
    await fails(() => walk(...args, { onError: 1 }), TypeError, "a function");
    await fails(() => walk(...args, "more"), TypeError, "options");
    await fails(() => walk(...args, {}, "more"), TypeError, "also got");
  }
  await fails(T.lsif((path) => T.$`test -d ${path}`, dir).count(), TypeError, ".ok()");
  assertThrows(() => T.ls(".", { recursive: true }), TypeError, "lstree");
  assertThrows(() => T.glob("*", { cwd: "d" }), TypeError, "write root");
  assertThrows(() => T.glob("*", { ignore: "d" }), TypeError, "write exclude");
  assertEquals(await T.ls(dir, sorted).parallelMap(T.dutree).toArray(), [5, 0]);
  assertEquals(await T.cat(...[`${dir}/two`].map(T.ls)).toArray(), [`${dir}/two/d`]);
});

test("a walk tells grepFiles only of regular files, so a FIFO is never opened", async (dir) => {
  plant(dir, { a: "x\n", c: "x\n", d: { link: "b" }, "e/f": "x\n" });
  await sh(dir, "mkfifo b e/g");
  for (
    const walk of [T.lstree(dir, sorted), T.find(/\/[a-g]$/, dir, sorted), T.glob("**", { root: dir, sorted: true })]
  ) {
    const paths = await walk.pipe(T.grepFiles("x")).map(({ path }) => path.slice(dir.length + 1)).toArray();
    assertEquals(paths, ["a", "c", "e/f"]);
  }
});
