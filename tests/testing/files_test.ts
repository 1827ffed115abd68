import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { encode, test } from "./harness.ts";

test("a script changes the files of its world", async () => {
  const world = { files: { "a/b.txt": "one\n", l: { link: "a" }, "/etc/hosts": "x\n", "empty/": "" } };
  const { files, value, code } = await rehearse(world, async () => {
    await T.inplace("one", "two", "l/b.txt");
    await T.cp("a/b.txt", "c.txt");
    await T.append("/etc/hosts", "y");
    return await T.testdir("empty");
  });
  assertEquals(Object.entries(files), [
    ["/etc/hosts", "x\ny\n"],
    ["a/b.txt", "two\n"],
    ["c.txt", "two\n"],
    ["l", { link: "a" }],
  ]);
  assertEquals([value, code], [true, 0]);
});

test("nothing exists but the working folder and a temporary one", async () => {
  const { value, files } = await rehearse({}, async () => [T.pwd(), (await T.lstree("/").toArray()).sort()]);
  assertEquals([value, files], [["/project", ["/project", "/tmp"]], {}]);
  await assertRejects(() => rehearse({}, () => T.readTextFile("/etc/passwd")), Deno.errors.NotFound);
});

test("a failure is never forgiven, as it may be in a dry run", async () => {
  const work = async () => (await T.$`make`, await T.rm("made"));
  await assertRejects(() => rehearse({ commands: { make: "" } }, work), Deno.errors.NotFound, '"made"');
});

test("content comes back as it went in", async () => {
  const given = { ["__proto__"]: "", bom: "\ufeffa\r\nb", bytes: Uint8Array.of(255, 0), é: "😀" };
  const { files } = await rehearse({ files: { ...given, text: encode("text") } }, () => {});
  assertEquals(Object.entries(files), Object.entries({ ...given, text: "text" }).sort());
});

test("files have the modes that they are given", async () => {
  const files = { plain: "", run: { content: "#!", mode: 0o755 }, "private/": { mode: 0o700 } };
  const modeOf = async (path) => (await T.stat(path)).mode & 0o777;
  const { value } = await rehearse({ files }, () => Promise.all(Object.keys(files).map(modeOf)));
  assertEquals(value, [0o644, 0o755, 0o700]);
});

test("scoped temporaries are gone afterwards, however the script ends", async () => {
  for (const end of [() => {}, () => T.exit(3), () => T.die("no")]) {
    const { files } = await rehearse({ env: { TMPDIR: "/scratch" } }, async () => {
      const [folder, kept] = [await T.mktempdir(), await T.mktempdir(".")];
      assertMatch(folder.path, /^\/scratch\//);
      await T.writeTextFile(`${folder.path}/a`, "a");
      await T.writeTextFile(`${kept.keep()}/b`, "b");
      await T.output("draft", T.select([1, 2]).map((n) => (n === 2 && end(), `${n}`)));
    });
    assertEquals(Object.values(files).filter((text) => text !== "1\n2\n"), ["b"]);
  }
});

test("a dry run in a rehearsal sees its changes, prints them, and keeps none", async () => {
  const world = { files: { a: "one\n" }, commands: { "git status": "clean" } };
  const { value, files, stderr, commands } = await rehearse(world, () =>
    T.within({ dryRun: true }, async () => {
      await using temp = await T.mktempdir();
      await T.writeTextFile(`${temp.path}/x`, await T.$`git status`.with({ harmless: true }).text());
      await T.mv("a", "b");
      await T.$`git push`;
      await T.download("https://example.com/x", "x");
      return [await T.readTextFile("b"), await T.readTextFile(`${temp.path}/x`)];
    }));
  assertEquals([value, files], [["one\n", "clean"], { a: "one\n" }]);
  assertEquals(stderr, "mv a b\ngit push\ncurl -fL -o x https://example.com/x\n");
  assertEquals(commands.map(({ argv }) => argv), [["git", "status"]]);
});

test("a rehearsal in a dry run or in another rehearsal has a world of its own", async () => {
  const inner = () => rehearse({ files: { a: "inner" } }, async () => (await T.mv("a", "b"), T.echo(T.isDryRun())));
  const outer = await rehearse({ files: { a: "outer" } }, () => T.within({ dryRun: true }, inner));
  assertEquals([outer.files, outer.stdout + outer.stderr], [{ a: "outer" }, ""]);
  assertEquals([outer.value.files, outer.value.stdout], [{ b: "inner" }, "false\n"]);
});

test("the edits of parallel rehearsals neither meet nor wait for each other", async () => {
  const [entered, gate] = [Promise.withResolvers(), Promise.withResolvers()];
  const world = { files: { f: "a\n" } };
  const slow = rehearse(
    world,
    () =>
      T.update((lines) => lines.map(async (line) => (entered.resolve(), await gate.promise, `${line} slowly`)), "f"),
  );
  await entered.promise;
  const quick = await Promise.all(["b", "c"].map((text) => rehearse(world, () => T.inplace("a", text, "f"))));
  gate.resolve();
  assertEquals([...quick, await slow].map(({ files }) => files.f), ["b\n", "c\n", "a slowly\n"]);
});

test("a wrong world is refused before the function runs", async () => {
  const wrong = [
    [{ argv: [] }, "write args"],
    [{ files: ["a"] }, "The files of rehearse needs an object"],
    [{ files: { a: 1 } }, "text, bytes, { content, mode } or { link }"],
    [{ files: { a: { text: "" } } }, '"text"'],
    [{ files: { a: { mode: "755" } } }, "a mode such as 0o755"],
    [{ files: { "a/": "text" } }, "it is a folder"],
    [{ commands: { " ": "" } }, "the first words of a command"],
    [{ commands: { git: [1] } }, 'The answer for "git"'],
    [{ commands: { git: { exitCode: 1 } } }, "write code"],
    [{ downloads: { "example.com": "" } }, "an http: or https: URL"],
    [{ downloads: { "https://example.com": { status: 99 } } }, "from 200 to 599"],
    [{ args: "--yes" }, "an array of strings"],
    [{ env: { A: 1 } }, "The variable A"],
    [{ stdin: [1] }, "an array of lines"],
    [{ now: "2020-01-01" }, "a valid Date"],
  ];
  for (const [world, message] of wrong) {
    await assertRejects(() => rehearse(world, () => assert(false)), TypeError, message);
  }
  await assertRejects(() => rehearse(() => {}), TypeError, "write rehearse({}, fn)");
  await assertRejects(() => rehearse({ files: { a: "", "a/b": "" } }, () => {}), Error, 'Cannot make "a/b"');
});
