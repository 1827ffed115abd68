import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  fc,
  latin1,
  plant,
  PRINT_PEAK,
  script,
  sh,
  survey,
  test,
  utf16,
} from "../support.ts";
import { onTerminal } from "../terminal.ts";

const dry = (code, verbose = false) =>
  `await T.within({ dryRun: true, verbose: ${verbose} }, async () => { ${code} });`;
const writing = (path, text) => `await T.writeTextFile(${JSON.stringify(path)}, ${JSON.stringify(text)});`;
const writingBytes = (path, bytes) => `await T.Bytes.output("${path}", [new Uint8Array([${bytes}])]);`;
const numbered = (count, word) => Array.from({ length: count }, (_, i) => `${word} ${i}\n`).join("");

/** The lines that some code prints in a dry run. */
async function preview(dir, code, flags = ["--allow-read"], verbose = false) {
  const result = await script(dir, dry(code, verbose), { flags });
  assertEquals(result.code, 0, result.stderr);
  return result.stderr.split("\n").slice(0, -1);
}

test("a write, an append and an edit print their command and a diff", async (dir) => {
  const files = { "a.txt": "one\ntwo\n", "my log": "old", "same": "x\n", "new/": "" };
  plant(dir, files);
  const code = writing("a.txt", "one\n2\n") + writing("new/b", "b") + writing("same", "x\n") + writing("empty", "") +
    `await T.append("my log", ["er"]); await T.inplace("one", "1", "a.txt");`;
  assertEquals(await preview(dir, code), [
    ...["cat > a.txt", "--- a.txt", "+++ a.txt", "@@ -1,2 +1,2 @@", " one", "-two", "+2"],
    ...["cat > new/b", "--- /dev/null", "+++ new/b", "@@ -0,0 +1,1 @@", "+b", "\\ No newline at end of file"],
    ...["cat > same", "# no change", "cat > empty", "# a new, empty file"],
    `warning: the last line of "my log" (in "${dir}") has no ending, so append adds to that line: ` +
    "ensureLine(path, line) ends it first",
    ...["cat >> 'my log'", '--- "my log"', '+++ "my log"', "@@ -1,1 +1,1 @@"],
    ...["-old", "\\ No newline at end of file", "+older"],
    ...["patch a.txt", "--- a.txt", "+++ a.txt", "@@ -1,2 +1,2 @@", "-one", "+1", " 2"],
  ]);
  assertEquals(survey(dir), files);
});

test("git apply turns the printed diffs into the real changes", async (dir) => {
  const line = fc.constantFrom("a", "b", "c", "", "\té 日本", "-- x", "++ x", "@@ -1 +1 @@", "\\ y");
  const lines = fc.array(line, { maxLength: 25, size: "max" });
  const text = fc.tuple(lines, fc.constantFrom("", "end"), fc.constantFrom("", "", "\ufeff"));
  const name = fc.constantFrom("f", "a b", "-f", 'q"\\', "é", "t\tab", "n\nl", "\x1b[2J");
  const cases = (await fc.sample(fc.tuple(name, text, text, fc.constantFrom("\n", "\r\n")), { seed: 1, numRuns: 150 }))
    .map(([name, before, after, ending], i) => {
      const spelled = ([lines, last, mark]) => mark + lines.map((line) => line + ending).join("") + last;
      return [name + i, spelled(before), spelled(after)];
    });
  plant(dir, Object.fromEntries(cases.map(([name, before]) => [`tree/${name}`, before])));
  const printed = await preview(
    `${dir}/tree`,
    cases.map(([name, _, after]) => writing(name, after)).join(""),
    undefined,
    true,
  );
  plant(dir, { "changes": printed.join("\n") + "\n" });
  await sh(`${dir}/tree`, "git apply -p0 --whitespace=nowarn ../changes");
  assertEquals(survey(`${dir}/tree`), Object.fromEntries(cases.map(([name, _, after]) => [name, after])));
});

test("control characters are spelled out, and so is a change of line endings", async (dir) => {
  plant(dir, { ends: "a\r\n", old: latin1("caf\xe9 au lait\n") });
  const code = writing("\x1bc", "\x1b[2J\r\x07\u202e\tx\n") + writing("ends", "a\n") + writing("old", "café\n");
  assertEquals((await preview(dir, code)).filter((line) => !/^(---|@@)/.test(line)), [
    ...["cat > $'\\033c'", '+++ "\\033c"', "+\\033[2J\\r\\007\\342\\200\\256\tx"],
    ...["cat > ends", "+++ ends", "-a\\r", "+a"],
    ...["cat > old", "+++ old", "-caf\\351 au lait", "+café"],
  ]);
});

test("secrets are hidden, even across lines and at a cut, and a changed one is a changed line", async (dir) => {
  plant(dir, { env: "KEY=BEGIN\nhunter1\nEND\nTOKEN=hunter2\n" });
  const code = `for (const text of ["BEGIN\\nhunter1\\nEND\\n", "hunter2", "hunter3"]) T.secret(text);` +
    writing("env", `KEY=BEGIN\nhunter1\nFIN\nTOKEN=hunter3\n`) +
    writing("hunter2", `${"x".repeat(495)}hunter2 and on\n`);
  const lines = await preview(dir, code);
  assertEquals(lines.slice(4, 10), [" KEY=***", " ***", "-***", "-TOKEN=***", "+FIN", "+TOKEN=***"]);
  assertMatch(lines.at(-2), /x\*\*\* …$/);
  assert(!lines.join().includes("hunt"));
});

test("UTF-16 is compared as text, and a change of encoding is named", async (dir) => {
  plant(dir, { wide: utf16("\ufeffone\n", true) });
  const code = writingBytes("wide", utf16("\ufefftwo\n", true)) + writing("wide", "two\n");
  assertEquals(await preview(dir, code), [
    ...["cat > wide", "# UTF-16LE", "--- wide", "+++ wide", "@@ -1,1 +1,1 @@", "-one", "+two"],
    ...["cat > wide", "# UTF-16LE becomes UTF-8"],
  ]);
});

test("a long diff is shortened, with both its sides in sight", async (dir) => {
  plant(dir, { some: numbered(60, "old"), many: "same\n".repeat(1000) + numbered(100_000, "old") });
  const some = await preview(dir, writing("some", numbered(50, "new")));
  assertEquals(some.slice(15, 19), ["-old 11", "…", "+new 0", "+new 1"]);
  assertEquals([some.length, some.at(-1)], [31, "# shortened: +50 -60 lines in all"]);
  const many = await preview(dir, `await T.output("many", T.input("many").map((line) => line.replace("old", "new")));`);
  assertMatch(many.join("\n"), /\n@@ -998,.*\n( same\n){3}-old 0\n[^]*\n\+new 0\n[^]*\n# shortened: more follows$/);
  assert(many.length < 90);
});

test("a long line is cut around its change", async (dir) => {
  const text = (word) => "😀".repeat(1000) + `a ${word} ${"z".repeat(1000)}\n`;
  plant(dir, { f: text("old") });
  const lines = await preview(dir, writing("f", text("new")));
  assertMatch(lines.slice(4).join("\n"), /^-…😀{24}a old z+…\n\+…😀{24}a new z+…\n# shortened/u);
});

test("binary and very large content gets a summary, in bounded time and memory", async (dir) => {
  plant(dir, { image: Uint8Array.of(1, 0, 2), text: "a\n" });
  await sh(dir, "truncate -s 100G huge");
  const code = writing("image", "x") + writingBytes("text", [200, 201, 255]) + `await T.append("huge", ["x"]);
    await T.Bytes.output("five", [new Uint8Array(5e6).fill(65)]); await T.Bytes.output("text", T.Bytes.input("huge").map((chunk) => chunk));
    await T.writeTextFile("lines", "\\n".repeat(4e6)); await T.output("endless", T.yes());`;
  const { stdout, stderr } = await script(dir, dry(code) + PRINT_PEAK);
  assertEquals(stderr.replace(/at least [\d,]+/g, "at least N").split("\n").filter((_, i) => i % 2 === 1), [
    "# binary: 1 byte in place of 3 bytes",
    "# binary: 3 bytes in place of 2 bytes",
    "# too large for a diff: 2 bytes added to 107,374,182,400 bytes",
    "# too large for a diff: 5,000,000 bytes in a new file",
    "# too large for a diff: at least N bytes in place of 3 bytes; the rest of the source was not run",
    "# too large for a diff: 4,000,000 bytes in a new file",
    "# too large for a diff: at least N bytes in a new file; the rest of the source was not run",
  ]);
  assert(Number(stdout) < 300, `${stdout} MB`);
});

test("a special file, or one that may not be read, gets only the command", async (dir) => {
  plant(dir, { "file": "private\n" });
  await sh(dir, "mkfifo pipe");
  assertEquals(await preview(dir, writing("pipe", "x")), ["cat > pipe"]);
  assertEquals(await preview(dir, writing("file", "x"), []), ["cat > file"]);
});

test("a source may reuse its buffer, and its failure is thrown", async (dir) => {
  const code = `const buffer = new Uint8Array(2);
    await T.Bytes.output("f", (function* () { for (const byte of [97, 98]) yield (buffer.set([byte, 10]), buffer); })());
    await T.output("g", T.input("missing")).catch((error) => T.err(error.name));`;
  assertEquals((await preview(dir, code)).slice(-3), ["+a", "+b", "NotFound"]);
});

test("a diff is coloured on a terminal, unless NO_COLOR is set", async (dir) => {
  const code = dry(writing("f", "x\n"));
  for (const [NO_COLOR, line] of [["", "\n\x1b[32m+x\x1b[39m\r\n"], ["1", "\n+x\r\n"]]) {
    await using terminal = await onTerminal(dir, code, { env: { NO_COLOR } });
    assertStringIncludes((await terminal.ended()).output, line);
  }
  assert(!(await script(dir, code, { env: { NO_COLOR: "" } })).stderr.includes("\x1b"));
});
