import {
  assertEquals,
  assertStringIncludes,
  finish,
  plant,
  read,
  script,
  sh,
  start,
  survey,
  test,
} from "../support.ts";

const dry = (body, settings = "") => `await T.within({ dryRun: true, ${settings} }, async () => { ${body} });`;
const modes = (dir) => sh(dir, "find . -printf '%p %m %n\\n' | sort");
const everything = (dir) => sh(dir, "find . -mindepth 1 -printf '%p %m %s %n %T@ %C@\\n' | sort");

test("the printed lines, pasted into a shell, do what the real run does", async (dir) => {
  const work = `
    await T.rmtree("dist"); await T.mkdir("dist"); await T.mktree("dist/a b/c"); await T.rmdir("dist/a b/c");
    await T.touch("-dash"); await T.touch("it's\\n$(x)", { time: new Date(1e6) }); await T.rm("none", { force: true });
    await T.cp("f", "dist/"); await T.cp("f", "g", { preserveTimestamps: true }); await T.mv("g", "d/");
    await T.chmod(T.executable, "dist/f"); await T.chmod(T.nonwritable, "dist/f"); await T.copymod("dist/f", "d/g");
    await T.chmod(0o640, "-dash"); await T.setmod({ readable: true, writable: false, executable: true }, "f");
    await T.cptree("t", "deep/er/copy"); await T.cptree("t", "d"); await T.cptreeL("t", "followed");
    await T.cptree("t", "some", { filter: (path) => !/sub$|\\*/.test(path) }); await T.mv("followed", "moved", { overwrite: false });
    await T.symlink("-t", "new"); await T.symlink("d", "link", { force: true }); await T.rmtree("gone/");
    await T.emptyDir("!"); await T.emptyDir("made"); await T.rm("t/x");`;
  const homes = ["real", "pasted"].map((name) => `${dir}/${name}`);
  for (const home of homes) {
    plant(`${home}/in`, { f: "F", "dist/old": "", "d/": "", "!/.f": "", link: { link: "t" }, gone: { link: "t" } });
    plant(`${home}/in`, { "t/x": "X", "t/*": "", "t/sub/y": "Y", "t/l": { link: "x" } });
  }
  const real = await script(homes[0], `await T.within({ cwd: "in" }, async () => { ${work} });`);
  const before = await everything(homes[1]);
  const { code, stderr } = await script(homes[1], dry(work, `cwd: "in"`), { flags: ["--allow-read"] });
  assertEquals([real.stderr, code, await everything(homes[1])], ["", 0, before], stderr);
  assertEquals(stderr.split("\n").length - 1, work.match(/await/g).length);
  const pasted = await finish(start("bash", ["-ec", stderr], { cwd: homes[1] }));
  assertEquals([pasted.stderr, pasted.code], ["", 0]);
  assertEquals([survey(homes[1]), await modes(homes[1])], [survey(homes[0]), await modes(homes[0])]);
  assertStringIncludes(stderr, "cp in/f in/dist/f\n");
});

test("a dry run still refuses what a real one would for its spelling", async (dir) => {
  plant(dir, { "d/f": "" });
  const body = `for (const run of [T.rmtree, T.emptyDir, T.rmdir, (path) => T.mv(path, "x")]) {
    for (const path of ["", ".", "d/..", "d/./"]) await run(path).then(() => T.echo("passed " + path), () => {}); }`;
  const { stdout, stderr } = await script(dir, dry(body), { flags: ["--allow-read"] });
  assertEquals([stdout, stderr], ["", ""]);
});

const IN_TEMPORARY = `await using temp = await T.mktempdir("tmp"); T.cd(temp.path); const out = Deno.cwd() + "/out";`;

test("a temporary is real in a dry run, and nothing leads out of it", async (dir) => {
  plant(dir, { "out/f": "safe", "out/d/g": "safe", "out/tree/hard": "new", "out/tree/soft": "new", "tmp/": "" });
  plant(dir, { "out/tree/door/g": "new" });
  Deno.linkSync(`${dir}/out/f`, `${dir}/tmp/hard`);
  const body = `${IN_TEMPORARY}
    await T.mktree("t"); await T.cp(out + "/f", "own"); await T.mv("own", "t/"); await T.chmod(0o600, "t/own");
    await T.symlink(out + "/f", "t/soft"); await T.symlink(out + "/d", "door"); await T.symlink(out + "/none", "dangling");
    Deno.renameSync(out + "/../tmp/hard", T.pwd() + "/t/hard");
    await T.rm("none").catch((error) => T.echo(error.name));
    await T.cp("t/own", out + "/copy"); await T.mv("t/own", out + "/moved"); await T.cp(out + "/moved", "t/own");
    await T.mv(out + "/f", "in"); await T.mv("t/own", "door/"); await T.mv("in", out + "/f"); await T.cp("door/own", "t/");
    for (const path of ["t/soft", "t/hard", "door/g", "dangling", "door/../f"]) {
      await T.cp("t/own", path); await T.touch(path); await T.chmod(0o777, path); await T.append(path, "x");
    }
    await T.rm("door/g"); await T.emptyDir("door/sub"); await T.cptree("t", "door"); await T.mktree("door/../made");
    await T.mktree("none/../../../out/made/../../" + temp.path + "/x");
    await T.cptree(out + "/tree", "t", { filter: (path) => !path.endsWith("door") });
    await T.cptree(out + "/tree", ".").catch(() => {});
    await Promise.allSettled([T.append("late", "x"), T.symlink(out + "/f", "late", { force: true })]);
    await T.rmtree("door/");
    console.log(await T.readTextFile("t/own"), await T.readTextFile("t/hard"), await T.readTextFile("t/soft"), await T.testpath("door"));`;
  const facts = () => sh(dir, "find out -printf '%p %m %s %T@\\n' | sort");
  const before = await facts();
  const { stdout, stderr, code } = await script(dir, dry(body));
  assertEquals([code, stdout], [0, "NotFound\nsafe new new false\n"], stderr);
  assertEquals([await facts(), read(`${dir}/out/f`), survey(`${dir}/tmp`)], [before, "safe", {}]);
});

test("in a temporary, nothing fails because of a skipped command or a narrow flag", async (dir) => {
  plant(dir, { "out/f": "", "out/t/l": { link: "none" }, "tmp/": "" });
  const body = `${IN_TEMPORARY}
    await T.$\`true\`.with({ cwd: out });
    await T.cp(out + "/built", "a"); await T.chmod(T.executable, "a"); await T.mv("a", "b"); await T.rm("b");
    await T.mkdir("d"); await T.mv("d", out + "/d"); await T.mkdir("d");
    await T.mv(out + "/t", "t"); await T.output("t/f", "x"); await T.symlink("d", "link"); await T.cptree("t", "u");
    console.log(await T.testdir("link"), await T.readlink("u/l"), await T.readTextFile("u/f"));`;
  const { stdout, stderr, code } = await script(dir, dry(body), { flags: ["--allow-read", "--allow-write=tmp"] });
  const programs = stderr.match(/^[a-z]+(?= )/gm).join(" ");
  assertEquals([code, stdout, programs], [0, "true none x\n\n", "cp chmod mv rm mv mv"], stderr);
});

test("a link that a program made is no way out for a script that may not read", async (dir) => {
  plant(dir, { f: "safe" });
  const body = `await using temp = await T.mktempdir(".");
    await T.$\`ln -s ../f \${temp.path}/link\`.with({ harmless: true });
    await T.chmod(0o777, temp.path + "/link");`;
  const before = await everything(dir);
  const { stderr } = await script(dir, dry(body), { flags: ["--allow-write", "--allow-run=ln"] });
  assertEquals([stderr.split(" ")[0], await everything(dir)], ["chmod", before], stderr);
});
