// Code for each row of docs/permissions.md, by its flags.

export const ROWS = {
  "": `
    await T.view(T.cat(T.stdin(), T.yes().take(1)).pipe(T.grep(T.P.chars), T.sort(), T.progress()));
    await T.Bytes.stdout(T.select(T.args()).pipe(T.Bytes.unlines(), T.Bytes.compress({ level: 1 }), T.Bytes.decompress()));
    await T.wait(T.fork(() => T.sleep(0))); await T.readline(); T.echo(T.pwd());
    await T.select(["a 1"]).pipe(T.extract(/\\d/), T.tail(1), T.tally(), T.batch(1)).forEach(() => {}, { concurrency: 2 });
    await T.stdout(T.select(["a 1"]).pipe(T.extract(T.P.leftmost(T.P.decimal))), { buffered: true });
    await T.step("a", () => T.confirm("b", { default: true })); await T.ask("c", { default: "", hidden: true });
    await T.choose("d", ["e"], { default: "e" }); await T.script({}, () => T.isDryRun());
    await T.within({ cwd: "DIR", env: { A: T.secret("value") } }, () => { T.cd("d"); T.exportEnv("B", T.need("A")); T.unset("A"); });
    await T.within({ dryRun: true }, async () => {
      await T.$\`git gc\`; await T.$\`git gc\`.to("DIR/g"); await (await T.$\`git gc\`.start()).stop();
      await T.download("http://HOST/", "DIR/g"); await T.output("DIR/g", "a"); await T.rmtree("DIR/d");
    });`,
  "--allow-read=DIR": `
    const f = "DIR/f";
    await T.sh(T.cat(T.input(f), T.Bytes.input(f), T.ls("DIR"), T.lstree("DIR"), T.lsdepth(1, 2, "DIR"), T.lsif(T.isNotSymbolicLink, "DIR"), T.find("f", "DIR"), T.glob("DIR/**")));
    for (const ask of ["readTextFile", "testfile", "testdir", "testpath", "stat", "lstat", "realpath", "datefile", "du", "getmod", "readonly", "checksum"]) await T[ask](f);
    await T.readJson("DIR/commented"); await T.sh(T.input("DIR/packed", { decompress: true })); await T.sh(T.ls("DIR").pipe(T.grepFiles("a")));
    await T.within({ dryRun: true }, async () => {
      await T.inplace("a", "b", f); await T.ensureLine(f, "c"); await T.writeJson(f, 1); await T.cp(f, "DIR/d/"); await T.cptree("DIR/d", "DIR/e");
      await T.mv(f, "DIR/g"); await T.symlink("f", "DIR/link"); await T.rm("DIR/g"); await T.emptyDir("DIR");
    });
    await T.dutree("DIR"); await T.cmin(T.date(), f); T.cd("DIR");`,
  "--allow-write=DIR": `
    await T.append("DIR/f", "a"); await T.output("DIR/f", "a", { atomic: false });
    await T.outhandle(await T.writeonly("DIR/f"), "a"); await T.appendonly("DIR/f");
    await T.mkdir("DIR/a"); await T.mktree("DIR/a/b/c"); await T.touch("DIR/a/f"); await T.chmod(0o600, "DIR/f"); await T.rmtree("DIR/a");
    await T.touch("DIR/f", { time: new Date(0) }); await T.rmtree("DIR/a", { force: true });
    await using held = await T.lock("DIR/lock"), folder = await T.mktempdir("DIR"), file = await T.mktempfile("DIR");`,
  "--allow-read=DIR --allow-write=DIR": `
    await T.output("DIR/g", "a"); await T.writeTextFile("DIR/g", "a"); await T.Bytes.output("DIR/b", T.Bytes.input("DIR/g"));
    await T.inplace("a", "b", "DIR/g"); await T.update(() => ["c"], "DIR/g"); await T.sh(T.cache("DIR/c", () => [1]));
    await T.ensureLine("DIR/lines", "é", { encoding: "windows-1252" }); await T.ensureLine("DIR/g", "d");
    await T.cp("DIR/g", "DIR/h"); await T.mv("DIR/h", "DIR/i"); await T.rm("DIR/i"); await T.chmod(T.executable, "DIR/g");
    await T.cptree("DIR/d", "DIR/e"); await T.mv("DIR/e", "DIR/e2"); await T.rmdir("DIR/e2");
    await T.writeJson("DIR/f", [1]); await T.inplace("1\\n", "2\\n", "DIR/f", { multiline: true }); await T.rm("DIR/none", { force: true });
    await T.cp("DIR/f", "DIR/d/", { overwrite: false, preserveTimestamps: true }); await T.mv("DIR/g", "DIR/d/", { overwrite: false });
    await T.cptreeL("DIR/d", "DIR/e", { overwrite: false, preserveTimestamps: true, filter: T.testfile });
    await T.mirror("DIR/d", "DIR/m", { delete: true }); await T.pack("DIR/d", "DIR/d.tgz"); await T.unpack("DIR/d.tgz", "DIR/u");
    await T.transaction(() => T.rmtree("DIR/u"), { keepIn: "DIR" }); await (await T.lock("DIR/d"))[Symbol.asyncDispose]();
    await T.emptyDir("DIR/new/er"); await T.emptyDir("DIR");
    await using open = await T.mktemp("DIR");`,
  "--allow-read --allow-write": `
    await T.symlink("f", "DIR/d/link"); await T.symlink("g", "DIR/d/link", { force: true }); await T.cptree("DIR/d", "DIR/e");`,
  "--allow-write=TMP": `
    await using folder = await T.mktempdir(), file = await T.mktempfile(); await T.Temp.writeSystemTempFile("a", "");
    await T.within({ dryRun: true }, async () => { await using real = await T.mktempdir(); await T.touch(real.path + "/f"); });`,
  "--allow-read=DIR --allow-write=DIR --allow-net=HOST": `
    await T.download("http://HOST/", "DIR/f", { headers: { Token: T.secret("value") }, sha256: "SUM" });`,
  "--allow-run=git": `
    await T.procs("git", ["--version"], { cwd: "DIR", env: { A: "1" } }); await T.$\`git --version\`.pipe(T.$\`git stripspace\`).text();
    await T.inproc("git", ["stripspace"], { stdin: "a", timeoutMs: 9000 }).first();
    const version = T.$\`git --version\`;
    await version.ok(); await version.code(); await version.with({ stdout: "tee", stderr: "stdout" }).text();
    for (const options of [{ stderr: "stdout" }, { stdout: "null", stderr: "null" }, { prefix: "a" }, { lingerMs: 1 }]) await version.with(options);
    await T.$\`git -c a.b=\${T.secret("value")} stripspace\`.with({ stdin: T.secret("value"), env: { A: T.secret("value") } });
    await using started = await version.start({ ready: "git" });
    await T.within({ dryRun: true, cwd: "DIR", env: { A: "1" } }, () => version.with({ harmless: true }));`,
  "--allow-run=git --allow-write=DIR": `
    const version = T.$\`git --version\`;
    await version.with({ stdout: { file: "DIR/log" }, stderr: "stdout" }); await version.with({ stderr: { file: "DIR/log", append: true } });
    await version.with({ stdout: { file: "DIR/log" } }).text(); await T.within({ stdout: { file: "DIR/log" } }, () => version);`,
  "--allow-run=git --allow-read=DIR --allow-write=DIR": `
    await T.$\`git --version\`.to("DIR/f"); await T.$\`git --version\`.to("DIR/f", { append: true });`,
  "--allow-run=BIN/tool --allow-env=PATH": `await T.$\`tool\`.with({ extraPath: ["BIN"] });`,
  "--allow-run=sh": `await T.shells("true"); await T.inshell("exec yes").first();`,
  "--allow-env=NAME": `T.need("NAME"); T.exportEnv("NAME", "1"); T.unset("NAME");`,
  "--allow-env": `T.env();`,
  "--allow-env=HOME": `T.home();`,
  "--allow-env=PATH --allow-read=DIR": `T.exportEnv("PATH", "DIR"); await T.which("f"); await T.sh(T.whichAll("f"));`,
  "--allow-sys=hostname": `T.hostname();`,
};

/** The checksum of no bytes, for `SUM`. */
export const EMPTY_SUM = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";
