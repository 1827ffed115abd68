import * as T from "@terrapin/shell";
import { assertEquals, assertThrows, fails, plant, printed, script, sh, survey, test } from "../support.ts";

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

test("an error shows the path as it was written, and the scope's folder", async (dir) => {
  plant(dir, { f: "" });
  const path = "none/x";
  const alone =
    `readTextFile readJson checksum readonly writeonly appendonly stat lstat realpath readlink datefile du dutree
    getmod mkdir touch rm rmdir rmtree cd pushd mktemp mktempdir mktempfile`.split(/\s+/);
  const calls = [
    ...alone.map((name) => () => T[name](path)),
    ...["input", "ls", "lstree"].map((name) => () => T.sh(T[name](path))),
    ...["output", "append", "writeTextFile", "writeJson"].map((name) => () => T[name](path, "a")),
    ...["cp", "cptree", "cptreeL", "mv"].map((name) => () => T[name](path, "g")),
    ...["cp", "mv", "symlink", "copymod"].map((name) => () => T[name]("f", path)),
    () => T.chmod(T.executable, path),
    () => T.inplace("a", "b", path),
    () => T.update((lines) => lines, path),
    () => T.download("http://127.0.0.1:1/", path),
    () => T.within({ cwd: path }, () => {}),
    () => T.$`true`.with({ cwd: path }),
    () => T.$`true`.with({ stdout: { file: path } }),
    () => T.$`true`.to(path),
  ];
  const messages = [];
  for (const call of calls) messages.push((await fails(T.within({ cwd: dir }, call))).message);
  assertEquals(messages.filter((message) => !message.includes(`"${path}"`) || !message.includes(`(in "${dir}")`)), []);
});

test("which looks on the scope's PATH, from the scope's folder", async (dir) => {
  plant(dir, { "bin/tool": "#!/bin/sh\necho found\n" });
  Deno.chmodSync(`${dir}/bin/tool`, 0o755);
  const found = await T.within(
    { cwd: dir, env: { PATH: "bin" } },
    () => Promise.all([T.which("tool"), T.$`tool`.text()]),
  );
  assertEquals([found, await T.which("tool")], [[`${dir}/bin/tool`, "found"], undefined]);
});

test("the diff of a file that a scope's walk has found applies in the script's folder", async (dir) => {
  plant(dir, { "d/f": "one\n" });
  const code =
    `await T.within({ cwd: "d", dryRun: true }, () => T.ls(".").forEach((path) => T.inplace("one", "two", path)));`;
  plant(dir, { changes: (await script(dir, code)).stderr });
  assertEquals(await sh(dir, "head -1 changes; git apply -p0 changes; cat d/f"), "patch d/f\ntwo\n");
});

test("a script without a scope never sets up what scopes need", async (dir) => {
  const code = `const { AsyncLocalStorage } = process.getBuiltinModule("node:async_hooks");
    const { snapshot } = AsyncLocalStorage;
    AsyncLocalStorage.snapshot = () => (T.echo("set up"), snapshot.call(AsyncLocalStorage));
    await T.output("f", T.$\`echo a\`.lines().map((line) => line)); await T.cp("f", "g"); await T.rm("f");
    T.echo("scope");
    await T.within({}, () => {});`;
  assertEquals(await printed(dir, code), "scope\nset up\n");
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

test("a step back starts at the scope's folder, whatever the script may read", async (dir) => {
  const cases = [["..", "../dist"], ["../lib", "../../dist"], ["./../../packages/.", "../dist"], ["../..", "dist"]];
  for (const flags of [["--allow-read=packages/app", "--allow-write"], ["--allow-all"]]) {
    for (const [cwd, path] of cases) {
      plant(dir, { "dist/": "", "packages/lib/": "", "packages/app/dist/": "" });
      const code = `Deno.chdir("packages/app");
        await T.within({ cwd: "${cwd}" }, () => (console.log(T.pwd()), T.rmtree("${path}")));`;
      const folder = await printed(dir, code, { flags });
      assertEquals(folder, `${Deno.realPathSync(`${dir}/packages/app/${cwd}`)}\n`);
      assertEquals([await T.testdir(`${dir}/dist`), await T.testdir(`${dir}/packages/app/dist`)], [false, true]);
    }
  }
});

test("a flag that names a link covers a scope in it, whose step back still leaves the real folder", async (dir) => {
  plant(dir, { "releases/1/a": "one", "releases/b": "real", b: "spelled", current: { link: "releases/1" } });
  const code = `await T.within({ cwd: "current" }, async () => {
    await T.output("c", T.input("a"));
    await T.inplace("one", "1", "c");
    await T.inplace("1", "one", "c");
    console.log(await T.readTextFile("../b"));
  });`;
  for (const readable of ["current,releases/b", "."]) {
    const flags = [`--allow-read=${readable}`, "--allow-write=current"];
    assertEquals(await printed(dir, code, { flags }), "real\n");
    assertEquals(survey(`${dir}/releases/1`), { a: "one", c: "one\n" });
    Deno.removeSync(`${dir}/releases/1/c`);
  }
});
