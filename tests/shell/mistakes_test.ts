// Slips that would otherwise do nothing, or fail without a word on where.

import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertMatch,
  fails,
  plant,
  root,
  script,
  sh,
  SOURCE_ONLY,
  survey,
  test,
} from "../support.ts";
import { LAYERS } from "../../tools/layers.ts";

test("a callback that must answer cannot give a command", async (dir) => {
  const touch = () => T.$`touch ${dir}/ran`;
  const stages = [T.limitWhile, T.uniqOn, T.uniqBy, T.nubOn, T.sortOn];
  await fails(T.select([1]).filter(touch).count(), TypeError, ".filter", ".ok()");
  for (const stage of stages) await fails(T.select([1, 2]).pipe(stage(touch)).count(), TypeError, ".ok()");
  assert(!await T.testpath(`${dir}/ran`));
});

test("a value with no keys is not taken for empty options", async () => {
  for (const value of [/b/, new Date(0), new Error("b")]) {
    await fails(() => T.grep("a", value), TypeError, "an object of options");
    await fails(() => T.glob("*", value), TypeError, "an object of options");
  }
});

test("an extra argument is refused wherever it stands", async () => {
  for (const stage of [T.sort, T.uniq, T.nub]) await fails(() => stage(undefined, "x"), TypeError, "no arguments");
  await fails(T.select([1]).reduce((a, b) => a + b, 0, "x"), TypeError, "at most 2 arguments");
});

test("a stream with callbacks or a command that never ran draws a warning with its line", async (dir) => {
  const { code, stderr } = await script(
    dir,
    `await T.select([1]).parallelMap(String);
    T.select([1]).map(String).pipe(T.sort()).take(1);
    T.cat(T.select(["a"]).pipe(T.$\`sort\`), ["b"]).drop(1);
    await T.parallel([() => 1]);
    T.select(new Set([1])).pipe(T.sort());
    await T.select([1]).map(String).filter(Boolean).count();
    await T.select([1]).map(String).cancel();
    await T.select([1]).map(String).tee()[0].count();
    await new Response(T.select([1]).map(String).pipe(T.Bytes.unlines())).text();`,
  );
  assertEquals([code, [...stderr.matchAll(/never run.*\n +at .*\.ts:(\d+):/g)].map((match) => +match[1])], [0, [
    2,
    3,
    4,
    5,
  ]]);
});

test("an uncaught failure of a stream shows the script's line and none of the library's", async (dir) => {
  const failing = [
    `await T.input("missing").pipe(T.grep("a")).count();`,
    `for await (const _ of T.lstree("missing"));`,
    `await T.output("out", T.input("missing").map(String));`,
    `await T.Bytes.input("missing").getReader().read();`,
    `await T.select(["missing"]).forEach(T.rm, { concurrency: 2 });`,
  ];
  for (const line of failing) {
    const { code, stderr } = await script(dir, `\n\n${line}`);
    assertEquals(code, 1);
    assertMatch(stderr, /^error: Uncaught .*Cannot \w+ "missing".*\n +at .*\.script-[\w-]+\.ts:4:\d+\n$/, stderr);
  }
});

test("the folds of text refuse what is not text", async () => {
  await fails(T.select([1]).fold(T.countWords), TypeError, "countWords", "lines of text");
  await fails(T.select([new Uint8Array(1)]).fold(T.countChars), TypeError, "countChars", "Bytes.lines()");
});

test("a Shell or a stage never becomes a string, but can be printed, and is still unread", async () => {
  const ways = [(it) => `${it}`, (it) => "a" + it, String, (it) => [it].join(), (it) => it.toLocaleString()];
  const lines = T.select(["a"]);
  const hollow = await T.select(["a"]).flatMap((line) => [T.select([line])]).first();
  for (const way of ways) {
    for (const shell of [lines, hollow, T.select(["a"]).pipe(T.Bytes.unlines())]) {
      await fails(() => way(shell), TypeError, "A Shell cannot become a string", "await strict(shell)", "Bytes.strict");
    }
    await fails(() => way(T.grep("a")), TypeError, "A stage cannot become a string", "source.pipe(stage)");
    assertEquals(way(T.$`echo 'b c'`).replace(/^a/, ""), "echo 'b c'");
  }
  assertMatch(Deno.inspect(lines), /locked: false/);
  assertEquals(await T.strict(lines), "a\n");
});

test("a Shell in a template literal leaves the file that was to be updated as it is", async (dir) => {
  const path = `${dir}/CHANGELOG.md`;
  plant(dir, { "CHANGELOG.md": "## 1.0.0\n" });
  await fails(T.update((old) => `## 1.1.0\n${old}`, path), TypeError, 'cat(["first line"], shell)');
  assertEquals(survey(dir), { "CHANGELOG.md": "## 1.0.0\n" });
  await T.update((old) => T.cat(["## 1.1.0"], old), path);
  assertEquals(survey(dir), { "CHANGELOG.md": "## 1.1.0\n## 1.0.0\n" });
});

test("a function that is given a Shell for a string still names itself", async () => {
  const shell = T.select(["a"]);
  await fails(() => T.echo(shell), TypeError, "echo", "Shell");
  await fails(() => T.input(shell), TypeError, "input", "Shell");
  await fails(() => T.P.text(shell), TypeError, "P.text needs");
  await fails(T.select(["a"]).pipe(T.sed("a", () => shell)).toArray(), TypeError, "sed needs a callback");
});

test("a warning names its line where the script's path has a space", async (dir) => {
  plant(dir, { "my scripts (é)/a b.ts": `import * as T from "@terrapin/shell";\nT.select([1]).map(String);` });
  const { stderr } = await script(dir, `import "./my scripts (é)/a b.ts";`);
  assertMatch(stderr, /never run.*\n +at file:.*\/my scripts \(é\)\/a b\.ts:2:\d+\n$/);
});

test("so it does where the library's path has one", async (dir) => {
  await sh(root, `mkdir '${dir}/my lib é' && cp -r mod.ts ${Object.keys(LAYERS).join(" ")} '${dir}/my lib é'`);
  const { stderr } = await script(dir, `import { select } from "./my lib é/mod.ts";\nselect([1]).map(String);`);
  assertMatch(stderr, /never run.*\n +at file:.*\/\.script-[\w-]+\.ts:3:\d+\n$/);
}, SOURCE_ONLY);
