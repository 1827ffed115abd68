import * as T from "@terrapin/shell";
import { assertEquals, assertMatch, assertStringIncludes, fails, script, test } from "../support.ts";

/** Runs the expressions in turn with no permissions, and gives what each came to, and stderr. */
async function answers(dir, stdin, ...calls) {
  const code = `for (const call of [${calls.map((call) => `() => ${call}`)}]) {
    T.echo(JSON.stringify(await call().catch((error) => error.message) ?? null));
  }`;
  const { stdout, stderr } = await script(dir, code, { stdin, flags: [] });
  return { values: stdout.trim().split("\n").map((line) => JSON.parse(line)), stderr };
}

test("prompts take piped answers from the buffer that readline uses", async (dir) => {
  const { values, stderr } = await answers(
    dir,
    "first\r\n YES \r\n Ann é \r\nhunter2\r\n2\r\nrest\r\nlast",
    "T.readline()",
    `T.confirm("Sure?")`,
    `T.ask("Name?", { default: "Bo" })`,
    `T.ask("Password?", { hidden: true, default: "swordfish" })`,
    `T.choose("Tag?", ["latest", "next"], { default: "latest" })`,
    "T.stdin().toArray()",
  );
  assertEquals(values, ["first", true, " Ann é ", "hunter2", "next", ["rest", "last"]]);
  assertEquals(stderr, "Sure? [y/n]  YES \nName? [Bo]  Ann é \nPassword? \n  1) latest\n  2) next\nTag? [latest] 2\n");
});

test("an empty answer and the end of input mean the default", async (dir) => {
  const calls = [
    `T.confirm("?", { default: false })`,
    `T.confirm("?", { default: true })`,
    `T.ask("?", { default: "" })`,
    `T.ask("?", { default: "x" })`,
    `T.choose("?", ["a", "b"], { default: "b" })`,
  ];
  for (const stdin of ["", "\n".repeat(5)]) {
    assertEquals((await answers(dir, stdin, ...calls)).values, [false, true, "", "x", "b"]);
  }
});

test("without a default the end of input is an error, at the script's own line", async (dir) => {
  const { values } = await answers(dir, "\n", `T.ask("A?")`, `T.ask("B?")`, `T.confirm("C?")`, `T.choose("D?", ["a"])`);
  assertEquals(values.map((value) => value.split(": pipe")[0]), [
    "",
    ...["B?", "C?", "D?"].map((question) => `Cannot get an answer to "${question}": stdin has ended`),
  ]);
  const { code, stderr } = await script(dir, `\nawait T.confirm("Go?");`);
  assertEquals(code, 1);
  assertMatch(stderr, /stdin has ended.*\n +at .*\.script-.*\.ts:3:/);
});

test("a wrong answer is asked for again, and never becomes the default", async (dir) => {
  const { values, stderr } = await answers(
    dir,
    "maybe\n\nn\n0\n3\nB\nyep\n",
    `T.confirm("?")`,
    `T.choose("?", ["a", "b"])`,
    `T.confirm("Go?", { default: true })`,
  );
  assertEquals(values, [false, "b", 'Cannot get an answer to "Go?": it needs y or n, but stdin gave "yep"']);
  assertStringIncludes(stderr, "Answer a name or a number from 1 to 2.\n");
  const endless = await script(dir, `await T.choose("?", ["a"]);`, { around: 'yes | "$@"' });
  assertStringIncludes(endless.stderr, 'but stdin gave "y"');
});

test("a choice's name comes before its number, and before another case", async (dir) => {
  const numbers = `T.choose("?", ["20", "1"])`;
  const cases = `T.choose("?", ["a", "A", " a"])`;
  const { values, stderr } = await answers(dir, "1\nA\n a\n", numbers, cases, cases);
  assertEquals(values, ["1", "A", " a"]);
  assertStringIncludes(stderr, "  - 20\n  - 1\n");
});

test("parallel prompts take turns, and one that is called off loses no answer", async (dir) => {
  const { values, stderr } = await answers(
    dir,
    "1\n2\n3\n",
    `(async () => {
      const first = T.ask("a");
      { await using task = T.fork(() => T.ask("never")); }
      return await Promise.all([first, ...["b", "c"].map(T.ask)]);
    })()`,
  );
  assertEquals([values, stderr], [[["1", "2", "3"]], "a 1\nb 2\nc 3\n"]);
});

test("questions, choices and errors show no secret and no control character", async (dir) => {
  const call = `(T.secret("hunter2"), T.choose("hunter2\\x07", ["\\x1b[2Jhunter2"]))`;
  const { values, stderr } = await answers(dir, "hunter2\n", call);
  assertMatch(values[0], /"\*\*\*\\+007".*stdin gave "\*\*\*"/);
  assertStringIncludes(stderr, "  1) \\033[2J***\n***\\007 ***\n");
});

const PORT = `parse: (text) => /^\\d+$/.test(text) ? Number(text) : T.die(text + " is no port")`;

test("ask gives what parse makes of the answer or the default, and asks again after a throw", async (dir) => {
  const { values, stderr } = await answers(
    dir,
    "http\n80\n\nx\nx\n",
    `T.ask("A?", { ${PORT} })`,
    `T.ask("B?", { default: "8080", ${PORT} })`,
    `T.ask("C?", { parse: async (...given) => given })`,
    `T.ask("D?", { parse: () => undefined })`,
    `T.ask("E?", { default: "1", ${PORT} })`,
    `T.ask("F?", { default: "none", ${PORT} })`,
  );
  const refused = 'Cannot get an answer to "F?": its default was refused: none is no port';
  assertEquals(values, [80, 8080, ["x"], null, 1, refused]);
  assertStringIncludes(stderr, "A? http\nhttp is no port\nA? 80\n");
});

test("a refused answer never becomes the default, and a hidden one is not shown", async (dir) => {
  const shown = await answers(dir, "http\n", `T.ask("A?", { default: "1", ${PORT} })`);
  assertEquals(shown.values, ['Cannot get an answer to "A?": "http" was refused: http is no port']);
  const { values, stderr } = await answers(dir, "hunter2\n", `T.ask("A?", { hidden: true, ${PORT} })`);
  assertEquals(values, ['Cannot get an answer to "A?": the answer was refused: *** is no port']);
  assertEquals(stderr, "A? \n*** is no port\nA? \n");
});

test("prompts check their arguments before they ask", async () => {
  await fails(T.confirm({ message: "?" }), TypeError, "confirm needs a question");
  await fails(T.confirm("?", true), TypeError, "an object of options (default)");
  await fails(T.confirm("?", { default: "y" }), TypeError, "true or false");
  await fails(T.ask("?", { mask: true }), TypeError, "write { hidden: true }");
  await fails(T.ask("?", { default: 1 }), TypeError, "The default of ask");
  await fails(T.ask("?", { hidden: "yes" }), TypeError, "The hidden of ask");
  await fails(T.ask("?", { parse: /a/ }), TypeError, "The parse of ask needs a function");
  await fails(T.ask("?", { validate: () => true }), TypeError, "write { parse }");
  await fails(T.choose("?", "ab"), TypeError, "an array of choices");
  await fails(T.choose("?", []), TypeError, "at least one choice");
  await fails(T.choose("?", [1]), TypeError, "a string for each choice");
  await fails(T.choose("?", ["a"], { default: 0 }), TypeError, "one of the choices");
  await fails(T.choose("?", ["a"], { initial: "a" }), TypeError, "write { default }");
  await fails(T.choose("?", ["a"], {}, 1), TypeError, "at most 3 arguments");
});
