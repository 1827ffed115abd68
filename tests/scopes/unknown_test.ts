// What a dry run shows of its own changes, and what it does where it cannot know.

import * as T from "@terrapin/shell";
import { assert, assertEquals, assertMatch, fails, names, plant, read, script, sh, survey, test } from "../support.ts";
import { said } from "./programs.ts";

const { $, DryRunStopped } = T;
const dryly = (cwd, work, settings) => said(() => T.within({ cwd, dryRun: true, ...settings }, work));
/** The commands among some lines, without the `cd` into the test's folder and without that in paths. */
const commandsIn = (lines, dir) =>
  lines.filter((line) => /^[a-z(]/.test(line)).map((line) => line.replaceAll(`${dir}/`, ""));

test("a scaffolder sees what it has made, and a second edit shows only its own change", async (dir) => {
  const files = { "template/package.json": '{ "name": "NAME" }', "template/ci/a.yml": "name: NAME\n", notes: "A\nz\n" };
  plant(dir, files);
  const lines = await dryly(dir, async () => {
    assert(T.isDryRun());
    await T.cptree("template", "app");
    await T.glob("app/**/*.yml").forEach((path) => T.inplace("NAME", "demo", path));
    await T.inplace("A", "B", "notes");
    await T.inplace("B", "C", "notes");
    assertEquals(await T.readJson("app/package.json"), { name: "NAME" });
  });
  assertEquals(lines.filter((line) => /^[-+]\w/.test(line)), ["-name: NAME", "+name: demo", "-A", "+B", "-B", "+C"]);
  assertEquals([T.isDryRun(), survey(dir)], [false, files]);
});

test("two dry runs never see each other's pictures, and a stream keeps its own", async (cwd) => {
  const streams = [];
  await said(() =>
    Promise.all(["a", "b"].map((name) =>
      T.within({ cwd, dryRun: true }, async () => {
        await T.within({ dryRun: true }, () => T.writeTextFile(name, name));
        await T.sleep(0.01);
        assertEquals(await T.ls().toArray(), [`./${name}`]);
        streams.push(T.input(name));
      })
    ))
  );
  assertEquals([(await T.cat(...streams).toArray()).sort(), names(cwd)], [["a", "b"], []]);
});

test("a file's time moves at each write that follows a look at it", async (dir) => {
  await dryly(dir, async () => {
    const times = new Set();
    for (let i = 0; i < 20; i++) times.add(await T.append("f", "x").then(() => T.datefile("f")).then(Number));
    assertEquals(times.size, 20);
  });
});

test("after twenty diffs only counts are shown, unless verbose", async (dir) => {
  const edits = async () => {
    for (let i = 0; i < 22; i++) await T.writeTextFile("f", `${i}\n`);
    await T.append("f", ["a", "b"]);
  };
  const lines = await dryly(dir, edits);
  assertEquals(lines.filter((line) => line.startsWith("@@")).length, 20);
  assertEquals(lines.slice(-3).map((line) => line.replace(`${dir}/`, "")), [
    "cat > f # +1 -1",
    "cat > f # +1 -1",
    "cat >> f # +2 -0",
  ]);
  assertEquals((await dryly(dir, edits, { verbose: true })).filter((line) => line.startsWith("@@")).length, 23);
});

test("writes that overlap in time show each change once", async (dir) => {
  plant(dir, { log: "" });
  const lines = await dryly(dir, () => Promise.all(["a", "b", "c"].map((line) => T.append("log", line))));
  assertEquals(lines.filter((line) => /^\+\w/.test(line)), ["+a", "+b", "+c"]);
});

test("a verbose real run prints the lines of the dry run, and does the work", async (dir) => {
  plant(dir, { f: "one\n" });
  const work = async () => {
    await T.mktree("d/e");
    await T.cp("f", "d/");
    await T.inplace("one", "two", "d/f");
    await T.inplace("none", "two", "d/f");
    await T.chmod(T.executable, "d/f");
    await T.rm("f");
  };
  const dry = commandsIn(await dryly(dir, work), dir);
  assertEquals(dry, ["mkdir -p d/e", "cp f d/f", "patch d/f", "chmod u+x d/f", "rm f"]);
  assertEquals(commandsIn(await said(() => T.within({ cwd: dir, verbose: true }, work)), dir), dry);
  assertEquals(survey(dir), { "d/e/": "", "d/f": "two\n" });
});

test("what a skipped command or download would write can be handled, but not read", async (dir) => {
  const lines = await dryly(dir, async () => {
    await T.download("http://127.0.0.1:1/tool", "tool");
    await $`date`.to("stamp");
    await T.chmod(T.executable, "tool");
    await T.cp("tool", "copy");
    await T.mv("copy", "moved");
    await T.append("stamp", "more");
    assert(await T.inplace("a", "b", "stamp"));
    await T.writeJson("tool", { known: true });
    assertEquals([await T.testfile("moved"), await T.readJson("tool")], [true, { known: true }]);
    const reads = [T.readTextFile, T.du, T.checksum, T.readonly, (path) => T.output("x", T.input(path))];
    for (const read of [...reads, (path) => T.select([path]).pipe(T.grepFiles("a")).count()]) {
      await fails(read("moved"), DryRunStopped, '"moved"', "the download to", "harmless");
      await fails(read("stamp"), DryRunStopped, "`date`", "unknown_test.ts:", "harmless", "pretend");
    }
    await T.rm("stamp");
  });
  assertEquals(commandsIn(lines, dir).map((line) => /\w+/.exec(line.replace(/^\(cd .*? && /, ""))[0]), [
    ...["curl", "date", "chmod", "cp", "mv", "cat", "patch", "cat", "rm"],
  ]);
  assertEquals(names(dir), []);
});

test("a missing path fails as in the real run, until a command has been skipped", async (dir) => {
  plant(dir, { "old/f": "" });
  const actions = [
    () => T.rm("a"),
    () => T.chmod(T.executable, "b"),
    () => T.inplace("x", "y", "c"),
    () => T.output("d/f", "x"),
    () => T.cp("e", "copy"),
    () => T.cptree("f", "tree"),
    () => T.mv("g", "moved"),
    () => T.within({ cwd: "h" }, () => T.touch("f")),
    () => T.mktempdir("i").then((temp) => temp[Symbol.asyncDispose]()),
  ];
  await dryly(dir, async () => {
    for (const action of actions) await fails(action, Deno.errors.NotFound);
    await fails(T.download("http://127.0.0.1:1/", "j/f"), Deno.errors.NotFound);
    await fails(T.mkdir("old"), Deno.errors.AlreadyExists);
    await $`true`;
    for (const action of [...actions, () => T.mkdir("old")]) await action();
    assertEquals([await T.readTextFile("d/f"), await T.testfile("copy"), await T.testdir("tree")], ["x\n", true, true]);
    await fails(T.readTextFile("none"), Deno.errors.NotFound, "has skipped `true`");
    await fails(T.output("x", T.input("none")), Deno.errors.NotFound);
    for (const look of [() => T.ls("tree").count(), () => T.testdir("moved"), () => T.glob("**").count()]) {
      await fails(look, DryRunStopped, "`true`");
    }
  });
  assertEquals(names(dir), ["old"]);
});

test("a copy reads nothing, and is unknown once something else has changed its source", async (dir) => {
  plant(dir, { small: "one" });
  await sh(dir, "truncate -s 40G huge");
  await dryly(dir, async () => {
    await T.cp("huge", "copy");
    await T.append("copy", "end");
    await T.mv("copy", "moved");
    assertEquals(await T.du("moved"), 40 * 2 ** 30 + 4);
    await T.cp("small", "twin");
    Deno.writeTextFileSync(`${dir}/small`, "other");
    await fails(T.readTextFile("twin"), DryRunStopped, "something else has changed");
  });
});

test("what is written is held up to the limits, and memory that is freed serves again", async (dir) => {
  const block = new Uint8Array(1 << 20).fill(200);
  const write = (path, size) => T.Bytes.output(path, Array(size).fill(block));
  await dryly(dir, async () => {
    await write("over", 65);
    await fails(T.du("over"), DryRunStopped, "64 MiB");
    for (const name of ["a", "b", "c", "d"]) await write(name, 64);
    await T.cp("a", "shared");
    await write("e", 1);
    await fails(T.du("e"), DryRunStopped, "256 MiB");
    await T.rm("b");
    await write("e", 1);
    assertEquals(await Promise.all(["a", "d", "shared", "e"].map(T.du)), [64, 64, 64, 1].map((size) => size << 20));
  });
});

test("under --allow-read alone a temporary lives in the picture, and one that is kept stays there", async (dir) => {
  const code = `await T.within({ dryRun: true }, async () => {
    let path;
    {
      await using temp = await T.mktempdir();
      await T.writeTextFile(temp.path + "/f", "one");
      await T.inplace("one", "two", temp.path + "/f");
      await T.cptree(temp.path, "out");
      path = temp.keep();
    }
    console.log(await T.readTextFile("out/f"), await T.readTextFile(path + "/f"));
    if (Deno.permissions.querySync({ name: "read" }).state === "granted") await Deno.stat(path).catch((e) => T.echo(e.name));
  });`;
  for (const flag of ["--allow-read=.", "--allow-read", "--allow-all"]) {
    const { stdout, stderr } = await script(dir, code, { flags: [flag] });
    assertEquals([stdout, names(dir)], [`two two\n${flag.includes("=") ? "" : "NotFound\n"}`, []], stderr);
    assertMatch(stderr, /^cp -RT \S+ out\n$/);
  }
});

test("what the script may not read is unknown, and an action on it succeeds", async (dir) => {
  plant(dir, { "seen/link": { link: "../hidden" }, "hidden/f": "secret\n", "hidden/g": "" });
  const code = `await T.within({ dryRun: true }, async () => {
    console.log(await T.readTextFile("seen/link/f"), await T.inplace("a", "b", "hidden/g"));
    await T.mktree("hidden/d"); await T.append("hidden/log", "x"); await T.cp("hidden/f", "seen/copy");
    await T.output("seen/link/new", "new"); await T.rmtree("hidden/none"); await T.touch("hidden/t");
    for (const path of ["seen/copy", "hidden/f", "seen/link/new"]) {
      console.log(await T.readTextFile(path).catch((error) => error.name));
    }
  });`;
  const { stdout, stderr } = await script(dir, code, { flags: ["--allow-read=seen"] });
  assertEquals(stdout, "secret\n true\nDryRunStopped\nNotCapable\nnew\n\n", stderr);
  assertEquals(stderr.match(/^[a-z]+/gm), ["patch", "mkdir", "cat", "cp", "cat", "rm", "touch"]);
  assertEquals([names(`${dir}/hidden`), read(`${dir}/hidden/g`)], [["f", "g"], ""]);
});

test("a harmless download is made and checked, and its body goes into the picture", async (dir) => {
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response("body"));
  const url = `http://127.0.0.1:${server.addr.port}/f`;
  const lines = await dryly(dir, async () => {
    await T.download(url, "f", { harmless: true });
    assertEquals(await T.readTextFile("f"), "body");
    await fails(T.download(url, "g", { harmless: true, sha256: "0".repeat(64) }), "0".repeat(64));
  });
  assertEquals([lines.filter((line) => line.startsWith("curl ")).length, names(dir)], [1, []]);
});
