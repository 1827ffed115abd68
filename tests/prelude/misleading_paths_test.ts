// Paths and failures that would otherwise lose data or give a message that points the wrong way.

import * as T from "@terrapin/shell";
import { namesOnWindows } from "../../prelude/files/programs.ts";
import { topOf, withForwardSlashes } from "../../prelude/walks/glob/syntax.ts";
import { assertEquals, assertStringIncludes, fails, names, plant, read, script, sh, test } from "../support.ts";

test("with no descriptors left, a walk or a search fails and does not pass for empty", async (dir) => {
  plant(dir, { "t/a/x.txt": "x\n", "t/b/y.txt": "x\n", list: "good\n" });
  const code = `
    const held = [];
    const exhaust = (path) => {
      try { for (;;) held.push(Deno.openSync("list")); } catch { return path; }
    };
    const sources = [
      () => T.glob("t/**").map(exhaust),
      () => T.lstree("t", { onError() {} }).map(exhaust),
      () => T.select(["t/a/x.txt"]).map(exhaust).pipe(T.grepFiles("x")).map(({ text }) => text),
    ];
    await T.select(["list"]).pipe(T.grepFiles("x")).count();
    for (const source of sources) {
      const error = await T.output("list", source()).catch((error) => error);
      for (const file of held.splice(0)) file.close();
      console.log(error?.message.replace(/.*: /, ""));
    }`;
  const { stdout, stderr } = await script(dir, code, { around: 'ulimit -n 200 && "$@"' });
  assertEquals([stdout, stderr, read(`${dir}/list`)], ["too many open files\n".repeat(3), "", "good\n"]);
});

test("emptyDir refuses a folder that holds the running script, however it is named", async (dir) => {
  plant(dir, { "project/.git/HEAD": "", "project/dist/a": "", alias: { link: "." } });
  const code = `
    for (const path of [T.pwd(), "../project", "../alias/project", "${dir}", "dist"]) {
      console.log(await T.emptyDir(path).then(() => "emptied", (error) => error.message.includes("running script")));
    }`;
  const { stdout, stderr } = await script(`${dir}/project`, code);
  assertEquals(stdout, "true\ntrue\ntrue\ntrue\nemptied\n", stderr);
  assertEquals([names(`${dir}/project/.git`), names(`${dir}/project/dist`)], [["HEAD"], []]);
});

test("a path that starts with ~ is refused, unless an entry has that name", async (cwd) => {
  await T.within({ cwd }, async () => {
    const calls = [
      () => T.mktree("~/.local/bin"),
      () => T.rmtree("~", { force: true }),
      () => T.cp("f", "~/f"),
      () => T.testpath("~/f"),
      () => T.symlink("~/f", "link"),
      () => T.glob("~/*").toArray(),
      () => T.$`true`.with({ cwd: "~/src" }).ok(),
      () => T.$`true`.to("~/log"),
    ];
    for (const call of calls) await fails(call, TypeError, "home()");
    assertEquals(names(cwd), []);
    await T.touch("~backup");
    await T.mkdir("./~");
    await T.touch("~/f");
    assertEquals(await T.glob("~/*").toArray(), ["~/f"]);
  });
  plant(cwd, { "blind/": "" });
  const blind = await script(`${cwd}/blind`, 'await T.mktree("~/x");', { flags: ["--allow-write"] });
  assertEquals([blind.code, names(`${cwd}/blind`)], [0, ["~"]], blind.stderr);
});

test("a copy fails if its source shrinks meanwhile, and the destination stays", async (cwd) => {
  plant(cwd, { to: "old" });
  // A file with holes is copied in slices, between which the timer runs.
  await sh(cwd, "truncate -s 8G from");
  const timer = setTimeout(() => Deno.truncateSync(`${cwd}/from`, 10), 5);
  await fails(T.cp(`${cwd}/from`, `${cwd}/to`), "the source shrank during the copy");
  clearTimeout(timer);
  assertEquals([names(cwd), read(`${cwd}/to`)], [["from", "to"], "old"]);
});

test("a dangling link can be tested for, and is named when it is in the way", async (cwd) => {
  plant(cwd, { link: { link: "none" }, f: "" });
  await T.within({ cwd }, async () => {
    const paths = ["link", "f", "none"];
    assertEquals(await Promise.all(paths.map(T.testpath)), [false, true, false]);
    assertEquals(await Promise.all(paths.map((path) => T.testpath(path, { follow: false }))), [true, true, false]);
    const calls = [
      () => T.symlink("f", "link"),
      () => T.mkdir("link"),
      () => T.mktree("link"),
      () => T.cp("f", "link", { overwrite: false }),
    ];
    for (const call of calls) await fails(call, Deno.errors.AlreadyExists, "a dangling link");
  });
});

test("making something in a missing folder says that the folder is missing", async (cwd) => {
  await T.within({ cwd }, async () => {
    const calls = [
      () => T.output("x/y/z", "a"),
      () => T.output("x/y/z", "a", { atomic: false }),
      () => T.append("x/y/z", "a"),
      () => T.touch("x/y/z"),
      () => T.mkdir("x/y/z"),
      () => T.symlink("a", "x/y/z"),
      () => T.writeonly("x/y/z"),
      () => T.$`true`.to("x/y/z"),
    ];
    for (const call of calls) await fails(call, Deno.errors.NotFound, '"x/y/z"', "its folder is missing");
  });
});

test("a glob that nests too deeply is refused, and one at the limit works", async (root) => {
  plant(root, { a: "" });
  for (const [open, close] of [["@(", ")"], ["+(", ")"], ["{b,", "}"]]) {
    const nested = (depth) => open.repeat(depth) + "a" + close.repeat(depth);
    assertEquals(await T.glob(nested(256), { root }).toArray(), [`${root}/a`]);
    const error = await fails(() => T.glob("*", { root, exclude: nested(20_000) }), RangeError);
    assertStringIncludes(error.message, "more than 256");
  }
});

test("the rules for Windows: a glob on a drive, and the names of a program", () => {
  assertEquals(["C:\\src\\*.ts", "!d:\\a/**", "a\\*b"].map(withForwardSlashes), ["C:/src/*.ts", "!d:/a/**", "a\\*b"]);
  assertEquals(["C:/a", "/a", "a/b"].map((glob) => topOf(glob, true)), ["C:/", "/", ""]);
  assertEquals(topOf("C:/a", false), "");
  assertEquals(namesOnWindows("npm", ".EXE;.CMD;"), ["npm.EXE", "npm.CMD"]);
  assertEquals(namesOnWindows("npm.cmd", ".EXE;.CMD"), ["npm.cmd"]);
});
