import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertMatch,
  fails,
  names,
  plant,
  printed,
  read,
  script,
  survey,
  test,
} from "../support.ts";

const { Temp } = T;
const dry = (code) => `const { Temp } = T; await T.within({ dryRun: true }, async () => { ${code} });`;
const anonymous = (text) => text.replace(/[0-9a-f]{16}(?![0-9a-f/])/g, "X");

test("temporaries start at the scope's folder, keep relative paths, and are removed from anywhere", async (cwd) => {
  plant(cwd, { "in/": "", "other/": "" });
  const escaped = await T.within({ cwd }, async () => {
    const { path, file } = await Temp.openTempFile("in", "a");
    file.close();
    const paths = [path, await Temp.writeTempFile("in", "b", "text"), await Temp.emptyTempFile("in", "c")];
    paths.push(await Temp.createTempDirectory("in", "d"));
    assertEquals(names(`${cwd}/in`).map((name) => `in/${name}`), paths);
    assertEquals(await Temp.withFile(paths[1], "read", (file) => T.inhandle(file).toArray()), ["text"]);
    assertEquals(await Temp.withTempFile("in", "e", (path) => read(`${cwd}/${path}`)), "");
    assertEquals(await Temp.withTempDirectory("in", "f", (path) => names(`${cwd}/${path}`)), []);
    await fails(T.mktemp("none"), Deno.errors.NotFound, `"none" (in "${cwd}")`);
    await using _ = await T.mktempfile("in");
    const folder = await T.mktempdir("in");
    T.cd("other");
    return folder;
  });
  assertEquals(names(`${cwd}/in`).length, 5);
  await escaped[Symbol.asyncDispose]();
  assertEquals(names(`${cwd}/in`).length, 4);
  const system = await T.within({ cwd, env: { TMPDIR: "other" } }, () => Temp.emptySystemTempFile("g"));
  assertEquals(anonymous(system), `${cwd}/other/gX`);
});

test("a scope holds in a forked task, in its tidying up and in a release", async (cwd) => {
  const task = await T.within({ cwd, env: { WHO: "task" } }, async () => {
    await Temp.bracket(() => T.sleep(0), () => T.touch("released"), () => T.sleep(0));
    return T.fork(() => T.sleep(1000).finally(() => T.shells("touch $WHO")));
  });
  await task[Symbol.asyncDispose]();
  assertEquals(names(cwd), ["released", "task"]);
  const code = `
    const task = await T.within({ dryRun: true }, () => T.fork(() => T.sleep(1000).finally(() => T.rm("task"))));
    await task[Symbol.asyncDispose]();`;
  assertEquals([(await script(cwd, code)).stderr, names(cwd)], ["rm task\n", ["released", "task"]]);
});

test("in a dry run, a scoped temporary and the work in it are real, and nothing stays", async (dir) => {
  const code = dry(`
    await using folder = await T.mktempdir("."), open = await T.mktemp("."), kept = await T.mktempfile(".");
    await T.mktree(folder.path + "/a/b");
    await T.output(folder.path + "/a/f", ["one"]);
    await T.cp(folder.path + "/a/f", folder.path + "/g");
    await Temp.withFile(folder.path + "/g", "append", (file) => T.outhandle(file, ["two"]));
    await T.outhandle(open.file, ["three"]);
    await T.writeTextFile(kept.path, "four");
    const inner = await Temp.writeTempFile(folder.path, "h", "five");
    await T.stdout(T.select([folder.path + "/g", open.path, kept.keep(), inner]).flatMap((path) => T.input(path)));
    await T.mktempdir(folder.path + "/none").catch((error) => T.echo(error.name));
    (await T.mktempdir(".")).keep();`);
  const { stdout, stderr } = await script(dir, code, { flags: ["--allow-read=.", "--allow-write=."] });
  assertEquals([stdout, stderr, names(dir)], ["one\ntwo\nthree\nfour\nfive\nNotFound\n", "", []]);
  const before = `await using outer = await T.mktempdir(".");`;
  await printed(dir, before + dry("outer.keep();"));
  assertEquals(names(dir), []);
});

test("in a dry run, a temporary can be made in a folder whose making was skipped", async (dir) => {
  plant(dir, { "work/": "", "tmp/": "" });
  const code = dry(`
    await T.mktree("build/deep");
    await using folder = await T.mktempdir("build/deep");
    await T.writeTextFile(folder.path + "/f", "real");
    T.echo(await T.readTextFile(folder.path + "/f"));
    await Temp.withTempFile("build", "a", async (path) => T.echo(await T.testfile(path)));`);
  for (const flags of [["--allow-all"], ["--allow-read=.", "--allow-write=."]]) {
    const { stdout, stderr } = await script(dir, code, { flags, cwd: `${dir}/work`, env: { TMPDIR: `${dir}/tmp` } });
    assertEquals([stdout, stderr], ["real\ntrue\n", "mkdir -p build/deep\n"]);
    assertEquals(survey(dir), { "work/": "", "tmp/": "" });
  }
});

test("in a dry run, nothing is moved or copied out of a temporary, and a link in it is no way out", async (dir) => {
  const tree = { "real/f": "old" };
  plant(dir, tree);
  const actions = [
    `T.cp(t + "/f", "real/f")`,
    `T.cptree(t, "copy")`,
    `T.cp(t + "/f", t + "/file")`,
    `T.writeTextFile(t + "/file", "new")`,
    `T.append(t + "/folder/f", ["new"])`,
    `T.touch(t + "/dangling")`,
    `T.touch(t + "/../beside")`,
    `T.rm(t + "/folder/f")`,
    `Temp.withFile(t + "/file", "write", () => {})`,
    `T.chmod(0o600, t + "/file")`,
    `Temp.emptyTempFile(t + "/folder", "a")`,
    `T.mv(t + "/f", "moved")`,
    `T.mv("real/f", t + "/taken")`,
  ];
  const code = dry(`
    await using temp = await T.mktempdir(".");
    const t = temp.path;
    await T.writeTextFile(t + "/f", "new");
    for (const [name, to] of [["file", "real/f"], ["folder", "real"], ["dangling", "made"]]) {
      await T.symlink("../" + to, t + "/" + name);
    }
    ${actions.map((action) => `console.error("next"); await ${action};`).join("\n")}
    T.echo(await T.readTextFile("moved"));`);
  const { stdout, stderr } = await script(dir, code);
  assertEquals(stdout, "new\n", stderr);
  assertEquals(stderr.split("next\n").slice(1).map((lines) => lines !== ""), actions.map(() => true), stderr);
  assertEquals(survey(dir), tree);
});

test("in a dry run, the unscoped functions report, and leave nothing behind", async (dir) => {
  const code = dry(`
    T.echo(await Temp.createTempDirectory(".", "d"));
    T.echo(await Temp.emptyTempFile(".", "a.txt"));
    T.echo(await Temp.emptySystemTempFile("b"));
    T.echo(await Temp.writeTempFile(".", "c", "text\\n"));
    T.echo(await Temp.writeSystemTempFile("e", new Uint8Array(1)));
    for (const open of [Temp.openTempFile, Temp.openNewBinaryFile]) {
      const { path, file } = await open(".", "a");
      await T.outhandle(file, "true");
      file.close();
      await T.stdout(T.input(path));
    }
    await Temp.createTempDirectory("none", "d").catch((error) => T.echo(error.name === "NotFound"));`);
  for (const flags of [["--allow-read"], ["--allow-all"]]) {
    const { stdout, stderr } = await script(dir, code, { flags, env: { TMPDIR: "/tmp" } });
    assertEquals(anonymous(stdout), "./d-X\n./aX.txt\n/tmp/bX\n./cX\n/tmp/eX\ntrue\ntrue\ntrue\n", stderr);
    assertEquals(anonymous(stderr).match(/^(mkdir|install|cat) .*/gm), [
      "mkdir -m 700 ./d-X",
      "install -m 600 /dev/null ./aX.txt",
      "install -m 600 /dev/null /tmp/bX",
      "cat > ./cX",
      "cat > /tmp/eX",
      "install -m 600 /dev/null ./aX",
      "install -m 644 /dev/null ./aX",
    ]);
    assertMatch(stderr, /^\+text$/m);
    for (const path of stdout.split("\n").slice(0, 5)) assert(!await T.within({ cwd: dir }, () => T.testpath(path)));
  }
});

test("an extra argument or an unknown option is refused before anything is made", async (dir) => {
  const use = () => assert(false);
  const calls = [
    ...[T.mktemp, T.mktempdir, T.mktempfile, Temp.openTempFile, Temp.openNewBinaryFile].map((f) => [f, dir, "a"]),
    ...[Temp.createTempDirectory, Temp.emptyTempFile].map((f) => [f, dir, "a"]),
    ...[Temp.withTempFile, Temp.withTempDirectory].map((f) => [f, dir, "a", use]),
    ...[Temp.withSystemTempFile, Temp.withSystemTempDirectory].map((f) => [f, "a", use]),
    [Temp.writeTempFile, dir, "a", ""],
    [Temp.writeSystemTempFile, "a", ""],
    [Temp.emptySystemTempFile, "a"],
    [Temp.getCanonicalTemporaryDirectory],
    [Temp.withFile, `${dir}/f`, "write", use],
    [Temp.bracket, use, use, use],
    [T.fork, use],
    [T.wait, T.fork(() => {})],
    [T.sleep, 1000, {}],
    [T.time, use],
    [T.date],
    [T.exit, 1],
    [T.die, "message"],
    [T.cleanupOnSignal, true],
  ];
  for (const [call, ...args] of calls) await fails(() => call(...args, { keep: true }), TypeError, "but also got");
  await fails(Temp.withFile(`${dir}/f`, { write: true, creat: true }, use), TypeError, '"creat"');
  await fails(T.sleep(1, { signal: new AbortController() }), TypeError, "AbortSignal");
  assertEquals(names(dir), []);
  assertEquals(await Promise.all([T.fork(() => 1), T.fork(() => 2)].map(T.wait)), [1, 2]);
});
