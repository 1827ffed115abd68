// `--dry-run`: the seal, and the summary.

import { assert, assertEquals, assertMatch, assertStringIncludes, names, plant, survey, test } from "../support.ts";
import { preview, runWith, saveScript } from "./previews.ts";

/** Previews a script in a folder of its own. */
function previewIn(dir, files, body, { spec, before, ...options } = {}) {
  plant(`${dir}/home`, { "/": "", ...files });
  return preview(saveScript(dir, body, spec, before), { cwd: `${dir}/home`, ...options });
}

test("the summary has the net changes, the skipped commands and the flags", async (dir) => {
  const files = { "edited": "1\n", "same": "1\n", "old/a": "", "old/b/c": "", "moved/m": "", "mode": "", "t/": "" };
  const body = `await using temp = await T.mktempdir("t"); await T.output(temp.path + "/f", "f");
    await T.cp(temp.path + "/f", "made"); await T.touch("brief"); await T.rm("brief"); await T.mkdir("empty");
    await T.inplace("1", "2", "edited"); await T.output("same", "2"); await T.output("same", "1");
    await T.rmtree("old"); await T.mv("moved", "here"); await T.chmod(0o700, "mode");
    for (const i of [1, 2]) await T.$\`git push\`;
    await T.$\`login \${T.secret("hunter2")}\`; await T.touch("hunter2.key");`;
  const { code, stderr } = await previewIn(dir, files, body);
  assertEquals([code, survey(`${dir}/home`)], [0, files]);
  assert(!stderr.includes("hunter2"), stderr);
  assertEquals(
    stderr.slice(stderr.indexOf("Summary")),
    `Summary of the dry run
Would make 3 files and 1 folder:
  empty/
  here/m
  '***.key'
  made
Would change 2 files:
  edited
  mode
Would remove 3 files:
  moved/m
  old/a
  old/b/c
Skipped 3 commands:
  git push (2 times)
  login '***'
The real run needs:
  --allow-read=. --allow-write=. --allow-run=git,login
`,
  );
});

test("many files are folded into their folders, and what the script may not see is not guessed", async (dir) => {
  const body =
    `for (const top of ["a", "b"]) { await T.mktree(top); for (let i = 0; i < 30; i++) await T.touch(top + "/" + i); }
    await T.touch("z"); for (let i = 10; i < 40; i++) await T.rm("f" + i);`;
  const files = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`f${i + 10}`, ""]));
  const { lists } = await previewIn(dir, files, body);
  assertEquals(lists.make, ["a/ (30 files)", "b/ (30 files)", "z"]);
  assertEquals(lists.remove, [...Object.keys(files).slice(0, 20), "… and 10 more"]);
  const blind = await previewIn(dir, {}, 'await T.output("f10", "a"); await T.rm("f11");', { dryFlags: "" });
  assertEquals(blind.lists, { "make or change": ["f10"], remove: ["f11"], needs: ["--allow-read=. --allow-write=."] });
});

test("the summary comes however the script ends, and says if it is partial", async (dir) => {
  const endings = [
    ["T.exit(3)", 3, false],
    ['T.die("No")', 1, false],
    ['setTimeout(() => { throw new Error("late"); })', 1, false],
    ["await T.$`git describe`.text()", 1, true],
    ['Deno.kill(Deno.pid, "SIGTERM"); await T.sleep(60)', 143, true],
  ];
  for (const [ending, status, isPartial] of endings) {
    const { code, stderr, lists } = await previewIn(dir, {}, `await T.touch("a"); ${ending};`);
    assertEquals([code, lists.make, stderr.includes("which is partial")], [status, ["a"], isPartial], stderr);
    assertEquals(stderr.split("Summary").length, 2);
  }
});

test("listeners, servers, parse functions and the code after script are in the dry run", async (dir) => {
  const before = `const heard = Promise.withResolvers();
    Deno.addSignalListener("SIGUSR1", () => heard.resolve(T.touch("by-listener")));
    const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async () => (await T.touch("by-server"), new Response()));
    addEventListener("beforeunload", () => void T.touch("last"), { once: true });\n`;
  const body = `Deno.kill(Deno.pid, "SIGUSR1"); await (await fetch("http://127.0.0.1:" + server.addr.port)).text();
    await heard.promise; await server.shutdown();`;
  const spec = '{ dryRun: "open", flags: { x: { default: "by-parse", parse: (path) => T.touch(path) } } }';
  const { lists } = await previewIn(dir, {}, body, { before, spec });
  assertEquals([lists.make, names(`${dir}/home`)], [["by-listener", "by-parse", "by-server", "last"], []]);
});

test("the seal stops a write that is not Terrapin's, and says how to go on", async (dir) => {
  const writes = [
    'await Deno.writeTextFile("x", "")',
    'setTimeout(() => process.getBuiltinModule("fs").mkdirSync("x"))',
  ];
  for (const write of writes) {
    const { code, stderr } = await previewIn(dir, {}, write);
    assertEquals([code, names(`${dir}/home`)], [1, []]);
    assertMatch(stderr, /which is partial\nCode outside Terrapin tried to write[^]*isDryRun/);
  }
});

test("a temporary is real only in an open dry run", async (dir) => {
  const body = 'await using temp = await T.mktempdir("."); console.log([...Deno.readDirSync(".")].length);';
  assertEquals((await previewIn(dir, {}, body)).stdout, "0\n");
  const { stdout, lists } = await previewIn(dir, {}, body, { spec: '{ dryRun: "open" }' });
  assertEquals([stdout, lists, names(`${dir}/home`)], ["1\n", { needs: ["--allow-write=."] }, []]);
});

test("harmless commands still pipe, discard, redirect and stop under the seal", async (dir) => {
  const body = `T.echo(await T.$\`seq 50000\`.pipe(T.$\`tail -1\`).text());
    await T.$\`seq 3\`.with({ stdout: "null", stderr: "null" }); await T.$\`seq 3\`.to("/dev/null");
    await T.$\`seq 3\`.with({ stdout: { file: "/dev/null" } }); await T.output("/dev/null", "a");
    await T.$\`seq 2\`.to("two"); await T.stdout(T.input("two")); T.echo(await T.$\`yes\`.lines().first());
    await (await T.$\`sleep 60\`.start()).stop(); await T.$\`push\`;`;
  const { code, stdout, stderr, lists } = await previewIn(dir, {}, body, {
    spec: '{ harmless: ["seq", "tail", "yes", "sleep"] }',
  });
  assertEquals([code, stdout, lists.make, lists.Skipped], [0, "50000\n1\n2\ny\n", ["two"], ["push"]], stderr);
});

test("cd and exportEnv reach the process, whatever the flags", async (dir) => {
  plant(dir, { "home/sub/f": "inside" });
  const body = `T.cd("sub"); T.exportEnv("A", "1"); T.unset("B");
    console.log(Deno.readTextFileSync("f"), Deno.env.get("A"), Deno.env.has("B"));
    await T.readTextFile("absent").catch(({ message }) => console.log(message));
    Deno.chdir(".."); console.log(T.pwd() === Deno.cwd());`;
  const path = saveScript(dir, body);
  for (const args of [[], ["--verbose", "--yes"], ["--dry-run"]]) {
    const { stdout, stderr } = await runWith("-A", path, { args, cwd: `${dir}/home`, env: { B: "2" } });
    assertEquals(stdout, 'inside 1 false\nCannot read "absent": no such file or directory\ntrue\n');
    assertEquals(stderr.split("\n")[0], args.length > 0 ? "cd sub" : "");
  }
  const pictured = await previewIn(dir, {}, 'await T.mkdir("new"); T.cd("new"); await T.touch("f");');
  assertStringIncludes(pictured.stderr, "mkdir new\ntouch new/f\n");
  assertEquals(pictured.flags, "--allow-read=new --allow-write=new");
});
