import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertMatch,
  fails,
  modeOf,
  names,
  plant,
  printed,
  read,
  script,
  scriptAsUser,
  sh,
  survey,
  test,
} from "../support.ts";
import { listsBadNames } from "./bad_names.ts";

/** A test whose relative paths start in its scratch folder. */
const scoped = (name, body, options) => test(name, (cwd) => T.within({ cwd }, () => body(cwd)), options);

scoped("force lets rm and rmtree pass over a missing path, and over nothing else", async (dir) => {
  plant(dir, { f: "", "d/g": "", dangling: { link: "none" } });
  for (const remove of [T.rm, T.rmtree]) {
    for (const path of ["none", "none/deeper", "none/", "f/beneath"]) await remove(path, { force: true });
    await fails(remove("none", { force: false }), Deno.errors.NotFound, `"none" (in "${dir}")`);
    await fails(remove("", { force: true }), "empty");
    await fails(remove("f/", { force: true }), "not a directory");
  }
  await fails(T.rm("d", { force: true }), "rmtree");
  await fails(T.rmtree("d/.", { force: true }), "refused");
  await T.rm("dangling", { force: true });
  await T.rmtree("d/", { force: true });
  assertEquals(names(dir), ["f"]);
});

scoped("symlink with force replaces a link or a file, but no folder and not its own target", async (dir) => {
  plant(dir, { "v1/": "", "v2/": "", current: { link: "v1" }, f: "", kept: "data", alias: { link: "kept" } });
  await fails(T.symlink("v2", "current"), Deno.errors.AlreadyExists);
  for (const path of ["current", "f", "new"]) await T.symlink("v2", path, { force: true });
  await fails(T.symlink("v2", "v1", { force: true }), "is a directory");
  for (const target of ["kept", "alias", "v1/../kept"]) {
    await fails(T.symlink(target, "kept", { force: true }), "itself");
  }
  const v2 = { link: "v2" };
  assertEquals(survey(dir), {
    "v1/": "",
    "v2/": "",
    current: v2,
    f: v2,
    new: v2,
    kept: "data",
    alias: { link: "kept" },
  });
});

scoped("overwrite: false leaves whatever is at the destination", async (dir) => {
  plant(dir, { a: "A", b: "B", "t/f": "new", "u/f": "old", dangling: { link: "none" } });
  const before = survey(dir);
  const jobs = [[T.cp, "a"], [T.mv, "a"], [T.mv, "t"], [T.cptree, "t"], [T.cptreeL, "t"], [T.cptree, "a"]];
  for (const [run, from] of jobs) {
    for (const to of ["b", "u", "dangling"]) {
      await fails(run(from, to, { overwrite: false }), Deno.errors.AlreadyExists);
    }
  }
  await fails(T.cp("t/f", "u/", { overwrite: false }), Deno.errors.AlreadyExists);
  assertEquals(survey(dir), before);

  for (const run of [T.cp, T.mv]) {
    const results = await Promise.allSettled(["a", "b"].map((from) => run(from, run.name, { overwrite: false })));
    assertEquals(results.map(({ status }) => status).sort(), ["fulfilled", "rejected"]);
    assertEquals(read(`${dir}/${run.name}`), results[0].status === "fulfilled" ? "A" : "B");
    assertEquals(Deno.statSync(`${dir}/${run.name}`).nlink, 1);
  }
  await T.cptree("t", "v", { overwrite: false });
  await T.mv("v", "w", { overwrite: false });
  assertEquals(survey(`${dir}/w`), { f: "new" });
});

scoped("preserveTimestamps keeps the times of files and folders", async (dir) => {
  plant(dir, { "t/sub/f": "new", "t/g": "new", "old/sub/f": "old", "old/g": "old", linked: "old" });
  await sh(dir, "ln linked twin; ln old/sub/f other; touch -d @1000.5 t/sub/f t/g t/sub t");
  const options = { preserveTimestamps: true };
  for (const to of ["new", "linked"]) await T.cp("t/g", to, options);
  await T.cptree("t", "old", options);
  await T.cptreeL("t", "fresh", options);
  await T.cp("t/g", "now");
  const paths = ["new", "twin", "old", "old/g", "old/sub", "old/sub/f", "fresh", "fresh/sub", "fresh/sub/f"];
  for (const path of paths) assertEquals((await T.datefile(path)).getTime(), 1000_500, path);
  assert(await T.datefile("now") > new Date(2e6));
});

scoped("a filter gets each source path as written, and a declined folder is never read", async (dir) => {
  plant(dir, { "t/a.ts": "", "t/b.psd": "", "t/skip/deep/f": "", "t/sub/c.ts": "" });
  for (const copy of [T.cptree, T.cptreeL]) {
    const seen = [];
    await copy("t/", copy.name, { filter: (path) => Promise.resolve(seen.push(path) && !/skip|psd/.test(path)) });
    assertEquals(seen.sort(), ["t/a.ts", "t/b.psd", "t/skip", "t/sub", "t/sub/c.ts"]);
    assertEquals(survey(`${dir}/${copy.name}`), { "a.ts": "", "sub/c.ts": "" });
  }
  const own = new RangeError("mine");
  assert(await fails(T.cptree("t", "u", { filter: () => Promise.reject(own) })) === own);
  await fails(T.cptree("t", "u", { filter: () => T.$`true` }), TypeError, ".ok()");
});

scoped("a final slash makes cp and mv go into a folder that exists", async (dir) => {
  plant(dir, { f: "F", g: "G", "t/h": "H", "u/i": "I", "d/": "", link: { link: "d" } });
  await T.cp("f", "d/");
  await T.mv("g", "link/");
  await T.cptree("t", "d/");
  await T.mv("t/", "d/");
  await T.mv("u", "renamed/");
  await fails(T.cp("f", "./"), "same file");
  await fails(T.cptree("f", "d/"), "is a directory");
  const inside = { "d/f": "F", "d/g": "G", "d/h": "H", "d/t/h": "H" };
  assertEquals(survey(dir), { ...inside, f: "F", "renamed/i": "I", link: { link: "d" } });
});

scoped("touch sets a given time, and mktree takes a final dot", async (dir) => {
  plant(dir, { old: "kept" });
  const time = new Date("2001-02-03T04:05:06.789Z");
  for (const path of ["old", "new"]) await T.touch(path, { time });
  assertEquals([await T.datefile("old"), await T.datefile("new")], [time, time]);
  for (const bad of [5, "2001", new Date(NaN)]) await fails(T.touch("never", { time: bad }), TypeError, "Date");
  await T.mktree("p/q/.");
  assertEquals(survey(dir), { old: "kept", new: "", "p/q/": "" });
});

scoped("emptyDir empties or creates a folder, and refuses anything else", async (dir) => {
  plant(dir, { "d/.hidden": "", "d/sub/f": "", "d/out": { link: "../kept" }, "kept/f": "", link: { link: "kept" } });
  await sh(dir, "chmod 2750 d");
  const { ino } = Deno.statSync(`${dir}/d`);
  for (const path of ["d/", "new/deep"]) await T.emptyDir(path);
  const refusals = {
    link: "link",
    "link/": "link",
    "kept/f": "not a dir",
    "": "empty",
    ".": "refused",
    "d/..": "refused",
  };
  for (const [path, why] of Object.entries(refusals)) await fails(T.emptyDir(path), why);
  assertEquals(survey(dir), { "d/": "", "new/deep/": "", "kept/f": "", link: { link: "kept" } });
  assertEquals([modeOf(`${dir}/d`), Deno.statSync(`${dir}/d`).ino], [0o2750, ino]);
  await sh(dir, "touch d/f d/$(printf '\\377')");
  if (listsBadNames) await fails(T.emptyDir("d"), "not valid UTF-8");
});

scoped("an unknown option or an extra argument is refused before anything changes", async (dir) => {
  plant(dir, { a: "A", b: "B", "d/f": "" });
  const before = survey(dir);
  const mistakes = [
    [() => T.mv("a", "b", { noClobber: true }), "{ overwrite: false }"],
    [() => T.cp("a", "b", { force: false }), "{ overwrite: false }"],
    [() => T.cp("d", "e", { recursive: true }), "cptree"],
    [() => T.cp("a", "b", { filter: () => false }), '"filter"'],
    [() => T.cp("a", "b", "d"), "options"],
    [() => T.cptree("d", "e", { overwrite: "no" }), "true or false"],
    [() => T.cptree("d", "e", { filter: /f/ }), "a function"],
    [() => T.rm("d", { recursive: true }), "rmtree"],
    [() => T.rm("a", "b"), "options"],
    [() => T.rmtree("d", { recursive: true }), "drop it"],
    [() => T.rmtree("d", { force: true }, "a"), "at most 2"],
    [() => T.rmdir("d", { force: true }), "rmtree"],
    [() => T.mkdir("e/f", { recursive: true }), "mktree"],
    [() => T.mkdir("e/f", { parents: true }), "mktree"],
    [() => T.symlink("a", "b", { overwrite: true }), "force"],
    [() => T.chmod(0o600, "d", { recursive: true }), "lstree"],
    [() => T.executable("a"), "chmod(executable, path)"],
    [() => T.output("a", "x", { append: true }), "append(path"],
    [() => T.which("sh", { all: true }), "whichAll"],
    ...[
      "mktree",
      "emptyDir",
      "touch",
      "writeonly",
      "appendonly",
      "readonly",
      "stat",
      "lstat",
      "testfile",
      "du",
      "getmod",
    ]
      .map((name) => [() => T[name]("a", { extra: 1 }), name]),
    ...["copymod", "cmin", "setmod"].map((name) => [() => T[name]("a", "b", "c"), "at most 2"]),
    ...["sz", "KB", "bytes", "fileSize", "accessTime"].map((name) => [() => T[name](1, "x"), "one argument"]),
  ];
  for (const [call, advice] of mistakes) await fails(call, TypeError, advice);
  assertEquals(survey(dir), before);
});

scoped("the functions that gained options still serve as callbacks", async (dir) => {
  const paths = ["a", "b"];
  for (const [make, remove] of [[T.touch, T.rm], [T.mkdir, T.rmtree], [T.emptyDir, T.rmdir]]) {
    await Promise.all(paths.map(make));
    assertEquals(names(dir), paths);
    await T.select(paths).parallelMap(remove).toArray();
    assertEquals(names(dir), []);
  }
  await Promise.all(paths.map(T.touch));
  await Promise.all(paths.map(T.rmtree));
  assertEquals(names(dir), []);
});

scoped("an error says which path is at fault, as it was written", async (dir) => {
  plant(dir, { f: "", "t/sub/f": "", "u/sub": "" });
  for (const run of [T.cp, T.mv, T.cptree]) {
    await fails(run("none", `${dir}/g`), Deno.errors.NotFound, `"none" (in "${dir}")`, "the source is missing");
    await fails(run("f", "no/g"), Deno.errors.NotFound, `the destination's folder "no" is missing`);
    await fails(run("f/", "g"), "not a directory");
  }
  await fails(T.cptree("t", "u"), `(in "${dir}"): at "t/sub": "u/sub" is not a directory`);
});

test("an uncaught error shows the script's own line", async (dir) => {
  for (const call of [`T.cp("none", "b")`, `T.rmtree("none")`, `T.output("no/f", "")`, `T.rm("none")`]) {
    assertMatch((await script(dir, `\n${call};`)).stderr, /Cannot [^]*\.script-[\w-]+\.ts:3:/);
  }
});

test("rmtree and emptyDir name what blocked them, and which skips what the user may not run", async (dir) => {
  plant(dir, { "home/t/a/locked/f": "", "home/t/z": "", "theirs/tool": "", "home/own/tool": "", "home/bin/tool": "" });
  await sh(dir, "chmod 555 home/t/a/locked; chmod 744 theirs/tool; chmod 655 home/own/tool; chmod 700 home/bin/tool");
  const code = `
    for (const remove of [T.rmtree, T.emptyDir]) await remove("t").catch((error) => T.echo(error.name + error.message));
    await T.within({ env: { PATH: "../theirs:own:bin" } }, () => T.stdout(T.whichAll("tool")));`;
  const blocked = ["remove the tree", "empty the folder"]
    .map((verb) => `PermissionDeniedCannot ${verb} "t": at "t/a/locked/f": permission denied\n`).join("");
  for (const flags of [["-A"], ["-R", "-W", "--allow-sys=uid"]]) {
    assertEquals((await scriptAsUser(dir, code, { flags })).stdout, `${blocked}${dir}/home/bin/tool\n`);
  }
}, { ignore: Deno.uid() !== 0 });

test("narrow flags are enough, inside a scope as outside", async (dir) => {
  const work = `await T.emptyDir("d"); await T.touch("d/f", { time: new Date(0) }); await T.mkdir("d/t");
    await T.cp("d/f", "d/t/", { overwrite: false, preserveTimestamps: true }); await T.mv("d/f", "d/g", { overwrite: false });
    await T.cptree("d/t", "d/u", { filter: () => true }); await T.cptree("d/t", "d/u"); await T.rmtree("d/t/");
    await T.rm("d/none", { force: true });`;
  plant(dir, { "a/": "", "b/": "" });
  await printed(`${dir}/a`, work, { flags: ["-R=d", "-W=d"] });
  await printed(dir, `await T.within({ cwd: "b" }, async () => { ${work} });`, { flags: ["-R=b/d", "-W=b/d"] });
  for (const name of ["a", "b"]) assertEquals(survey(`${dir}/${name}`), { "d/g": "", "d/u/f": "" });
});

test("a final slash that leads nowhere, or to a folder of the source's name, is explained", async (dir) => {
  plant(dir, { f: "", "d/g": "", "into/d/": "" });
  for (const put of [T.cp, T.mv]) await fails(put(`${dir}/f`, `${dir}/none/`), "a folder that does not exist");
  await fails(T.mv(`${dir}/d`, `${dir}/into/`), Deno.errors.IsADirectory, 'into/d" is a directory, which is never');
  assertEquals(survey(dir), { f: "", "d/g": "", "into/d/": "" });
});

test("touch refuses a Date in the place of its options", async (dir) => {
  await fails(T.touch(`${dir}/f`, new Date(0)), TypeError, "{ time: date }");
  assertEquals(names(dir), []);
});
