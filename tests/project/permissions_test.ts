// Each group runs with exactly the flags that docs/permissions.md gives it, and fails without any one of them.

import { assert, assertEquals, plant, read, root, script, sh, test } from "../support.ts";

const GROUPS = {
  "": `
    await T.view(T.cat(T.stdin(), T.yes().take(1)).pipe(T.grep(T.P.chars), T.sort(), T.progress()));
    await T.Bytes.stdout(T.select(T.args()).pipe(T.Bytes.unlines(), T.Bytes.compress({ format: "zstd" }), T.Bytes.decompress()));
    await T.wait(T.fork(() => T.sleep(0))); await T.readline(); T.echo(T.pwd());`,
  "--allow-read=DIR": `
    const f = "DIR/f";
    await T.sh(T.cat(T.input(f), T.Bytes.input(f), T.ls("DIR"), T.lstree("DIR"), T.lsdepth(1, 2, "DIR"), T.lsif(T.isNotSymbolicLink, "DIR"), T.find("f", "DIR"), T.glob("DIR/**")));
    for (const ask of ["readTextFile", "testfile", "testdir", "testpath", "stat", "lstat", "realpath", "datefile", "du", "getmod", "readonly"]) await T[ask](f);
    await T.dutree("DIR"); await T.cmin(T.date(), f); T.cd("DIR");`,
  "--allow-write=DIR": `
    await T.append("DIR/f", "a"); await T.output("DIR/f", "a", { atomic: false });
    await T.outhandle(await T.writeonly("DIR/f"), "a"); await T.appendonly("DIR/f");
    await T.mkdir("DIR/a"); await T.mktree("DIR/a/b/c"); await T.touch("DIR/a/f"); await T.chmod(0o600, "DIR/f"); await T.rmtree("DIR/a");
    await using folder = await T.mktempdir("DIR"), file = await T.mktempfile("DIR");`,
  "--allow-read=DIR --allow-write=DIR": `
    await T.output("DIR/g", "a"); await T.writeTextFile("DIR/g", "a"); await T.Bytes.output("DIR/b", T.Bytes.input("DIR/g"));
    await T.inplace("a", "b", "DIR/g"); await T.update(() => ["c"], "DIR/g"); await T.sh(T.cache("DIR/c", () => [1]));
    await T.cp("DIR/g", "DIR/h"); await T.mv("DIR/h", "DIR/i"); await T.rm("DIR/i"); await T.chmod(T.executable, "DIR/g");
    await T.cptree("DIR/d", "DIR/e"); await T.mv("DIR/e", "DIR/e2"); await T.rmdir("DIR/e2");
    await using open = await T.mktemp("DIR");`,
  "--allow-read --allow-write": `await T.symlink("f", "DIR/d/link"); await T.cptree("DIR/d", "DIR/e");`,
  "--allow-write=TMP":
    `await using folder = await T.mktempdir(), file = await T.mktempfile(); await T.Temp.writeSystemTempFile("a", "");`,
  "--allow-run=git": `
    await T.procs("git", ["--version"], { cwd: "DIR", env: { A: "1" } }); await T.$\`git --version\`.pipe(T.$\`git stripspace\`).text();
    await T.inproc("git", ["stripspace"], { stdin: "a", timeoutMs: 9000 }).first();`,
  "--allow-run=sh": `await T.shells("true"); await T.inshell("exec yes").first();`,
  "--allow-env=NAME": `T.exportEnv("NAME", "1"); T.need("NAME"); T.unset("NAME");`,
  "--allow-env": `T.env();`,
  "--allow-env=HOME": `T.home();`,
  "--allow-env=PATH --allow-read=DIR": `T.exportEnv("PATH", "DIR"); await T.which("f"); await T.sh(T.whichAll("f"));`,
  "--allow-sys=hostname": `T.hostname();`,
};

for (const [line, code] of Object.entries(GROUPS)) {
  test(`the least flags: ${line || "none"}`, async (dir) => {
    assert(read(`${root}/docs/permissions.md`).includes(line ? `| \`${line}\` ` : "| None "));
    const flags = line.split(" ").filter(Boolean);
    for (const dropped of [undefined, ...flags]) {
      await sh(dir, "rm -rf DIR TMP");
      plant(dir, { "DIR/f": "a\n", "DIR/d/": "", "TMP/": "" });
      const result = await script(dir, code, {
        flags: flags.filter((flag) => flag !== dropped),
        env: { TMPDIR: `${dir}/TMP` },
      });
      if (dropped) assert(result.stderr.includes("NotCapable"), `it runs without ${dropped}: ${result.stderr}`);
      else assertEquals([result.code, result.stderr], [0, ""]);
    }
  });
}

test("a temporary folder behind a link works with a flag that names the link", async (dir) => {
  plant(dir, { "real/": "", link: { link: "real" } });
  const options = { flags: ["--allow-read", `--allow-write=${dir}/link`], env: { TMPDIR: `${dir}/link` } };
  const { stderr } = await script(
    dir,
    `await using temp = await T.mktempdir(); await T.output(temp.path + "/f", "a");`,
    options,
  );
  assertEquals(stderr, "");
});

test("importing installs no handler", async (dir) => {
  const spy =
    `for (const [owner, name] of [[Deno, "addSignalListener"], [globalThis, "addEventListener"]]) owner[name] = () => console.log(name);`;
  const { code, stdout } = await script(dir, "T.echo('imported');", {
    flags: ["--preload", `data:text/javascript;base64,${btoa(spy)}`],
  });
  assertEquals([code, stdout], [0, "imported\n"]);
});
