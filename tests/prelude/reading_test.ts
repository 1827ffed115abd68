import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertMatch,
  chunked,
  encode,
  fails,
  fc,
  finish,
  holds,
  isBefore,
  latin1,
  plant,
  PRINT_PEAK,
  printed,
  script,
  scriptArguments,
  sh,
  start,
  test,
  utf16,
} from "../support.ts";

const TEXT = "café 1\n\nnaïve 2\n";
const LINES = ["café 1", "", "naïve 2"];

test("blank lines and an unterminated last line are kept, and none is invented", async (dir) => {
  const cases = [["", []], ["\n", [""]], ["a", ["a"]], ["a\n\n", ["a", ""]], ["a\rb\n", ["a\rb"]], ["\ufeff", []]];
  for (const [text, lines] of cases) {
    plant(dir, { f: text });
    assertEquals(await T.input(new URL(`file://${dir}/f`)).toArray(), lines);
  }
});

test("files as people save them give the same lines", async (dir) => {
  const saved = [
    [encode(`\ufeff${TEXT}`)],
    [utf16(`\ufeff${TEXT}`, true)],
    [utf16(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`, false)],
    [encode(TEXT.replaceAll("\n", "\r\n"))],
    [encode(TEXT.replaceAll("\n", "\r"))],
    [latin1(TEXT), { encoding: "windows-1252" }],
    [utf16(TEXT, true), { encoding: "utf-16le" }],
  ];
  for (const [bytes, options] of saved) {
    plant(dir, { f: bytes });
    assertEquals(await T.input(`${dir}/f`, options).toArray(), LINES);
    assertEquals((await T.readTextFile(`${dir}/f`, options)).replace(/\r\n?/g, "\n"), TEXT);
    assertEquals(
      await printed(dir, `await T.stdout(T.stdin(${JSON.stringify(options)}));`, { stdin: bytes, flags: [] }),
      TEXT,
    );
  }
});

test("UTF-16 without a byte order mark is refused with the option that reads it", async (dir) => {
  for (const text of [TEXT, "привет\nмир\n", "あいうえお\n", "ab"]) {
    for (const [encoding, bytes] of [["utf-16le", utf16(text, true)], ["utf-16be", utf16(text, false)]]) {
      plant(dir, { f: bytes });
      const path = `${dir}/f`;
      for (const use of [() => T.input(path).count(), () => T.readTextFile(path), () => T.inplace("a", "b", path)]) {
        await fails(use, path, `encoding: "${encoding}"`);
      }
    }
  }
});

test("invalid bytes pass through unchanged, with one warning that names the source and the line", async (dir) => {
  const bytes = latin1("skipped\n".repeat(30_000) + "caf\xe9\nna\xefve\n");
  plant(dir, { "old.txt": bytes });
  for (
    const [source, name] of [['T.input("old.txt")', '"old.txt"'], ["T.stdin()", "stdin"], [
      'T.inproc("cat", ["old.txt"])',
      "`cat old.txt`",
    ]]
  ) {
    const result = await script(dir, `await T.stdout(${source}.pipe(T.grep("a")));`, { stdin: bytes });
    assertEquals(result.bytes, latin1("caf\xe9\nna\xefve\n"));
    assertMatch(result.stderr, new RegExp(`^warning: .*${name}, line 30001 .*encoding.*\n$`));
  }
  assertEquals((await script(dir, `await T.input("old.txt", { onInvalid: "keep" }).count();`)).stderr, "");
});

test("a search finds every line that a plain filter finds, across blocks", async (dir) => {
  const lines = Array.from(
    { length: 60_000 },
    (_, i) => `${i % 97 ? "é" : "needle"}${"x".repeat(i % 13)}${i % 89 ? "" : "needle"}`,
  );
  plant(dir, { f: lines.join("\r\n") });
  const expected = lines.filter((line) => line.includes("needle"));
  for (const matcher of ["needle", /needle/, /ne+dle|nothing/, T.P.has("needle")]) {
    assertEquals(await T.input(`${dir}/f`).pipe(T.grep(matcher)).toArray(), expected);
    assertEquals(await T.inproc("cat", [`${dir}/f`]).pipe(T.grep(matcher)).toArray(), expected);
  }
  assertEquals(await T.input(`${dir}/f`).pipe(T.grep("\r")).count(), 0);
  plant(dir, { f: "a\n".repeat(99_999) + "x".repeat(300_000) + "\n" });
  await fails(T.input(`${dir}/f`, { maxLineLength: 200_000 }).pipe(T.grep("b")).count(), "line 100000 ");
});

test("the text that a RegExp is found to need never hides a match", async (dir) => {
  const pieces = [
    "a",
    "b",
    "ab",
    "A",
    "é",
    "😀",
    ".",
    "?",
    "*",
    "+",
    "|",
    "{0}",
    "{1,2}",
    "(",
    ")",
    "(?:",
    "(?!",
    "(?i:",
    "[ab]",
    "[^|]",
    "\\.",
    "\\d",
    "\\b",
    "\\x61",
    "\\u0062",
    "\\1",
    "\\p{L}",
    "^",
    "$",
  ];
  const letters = ["", "a", "b", "A", "é", "😀", ".", "1"];
  const lines = letters.flatMap((a) => letters.flatMap((b) => letters.map((c) => a + b + c)));
  plant(dir, { f: lines.join("\n") });
  await holds(
    [fc.array(fc.constantFrom(...pieces), { maxLength: 6 }), fc.constantFrom("", "i", "u", "v")],
    async (parts, flags) => {
      const regExp = await Promise.try(() => new RegExp(parts.join(""), flags)).catch(() => fc.pre(false));
      assertEquals(
        await T.input(`${dir}/f`).pipe(T.grep(regExp)).count(),
        lines.filter((line) => regExp.test(line)).length,
      );
    },
    3000,
  );
});

test("skipping lines undecoded loses no match, wherever the needle falls", async () => {
  const filler = "0123456789 filler\n";
  const odd = fc.tuple(
    fc.nat(2000),
    fc.string({ unit: fc.constantFrom("a", "b", "ab", "é", "\r", " ".repeat(15)), maxLength: 6 }),
  );
  const needle = fc.constantFrom("a", "ab", "aba", "bé", "é", " ".repeat(70));
  await holds([
    fc.array(odd, { minLength: 20, maxLength: 60 }),
    needle,
    fc.array(fc.nat(), { minLength: 30, maxLength: 60 }),
  ], async (odds, needle, cuts) => {
    const text = odds.map(([gap, line]) => `${filler.repeat(gap % 3 ? gap : 0)}${line}\n`).join("");
    const found = await T.select(chunked(encode(text), cuts.map((cut) => cut * 7919))).pipe(
      T.Bytes.lines(),
      T.grep(needle),
    ).toArray();
    assertEquals(found, text.split(/\r?\n/).filter((line) => line.includes(needle)));
  }, 100);
});

test("a line from a live pipe arrives as soon as it is complete", async (dir) => {
  await sh(dir, "mkfifo pipe");
  const writer = start("sh", ["-c", "exec > pipe; printf 'a\\nb'; read done"], { cwd: dir });
  const lines = T.input(`${dir}/pipe`).values();
  assertEquals((await lines.next()).value, "a");
  await lines.return();
  await finish(writer);
});

test("waiting for a FIFO's writer can be called off", async (dir) => {
  await sh(dir, "mkfifo pipe");
  const lines = T.input(`${dir}/pipe`);
  const refusal = fails(lines.count(), "cancelled");
  await lines.cancel();
  await refusal;
}, { ignore: isBefore("2.8") });

test("errors name the path and the cause", async (dir) => {
  await fails(T.input(`${dir}/none`).count(), Deno.errors.NotFound, `${dir}/none`, "no such file");
  await fails(T.readTextFile(dir), dir, "is a directory");
  await fails(T.readTextFile(dir, { encoding: "klingon" }), TypeError, "TextDecoder label");
});

test("readline and stdin share one buffer", async (dir) => {
  const code = `
    const seen = [await T.readline(), ...await T.stdin().take(2).toArray(), ...await Promise.all([T.readline(), T.readline()])];
    seen.push(await T.stdin().pipe(T.grep("7")).first(), await T.stdin({ onInvalid: "throw" }).first());
    for await (const line of T.stdin()) seen.push(line + await T.readline());
    console.log(seen.join(), await T.readline());`;
  assertEquals(
    await printed(dir, code, { stdin: "1\n2\n3\n4\n5\n6\n7\n8\na\nb\nc\nd" }),
    "1,2,3,4,5,7,8,ab,cd undefined\n",
  );
});

test("a script exits without waiting for more input than it wants", async (dir) => {
  const giveUp = `{ await using lines = T.stdin(); lines.count().catch(() => {}); await T.sleep(0.05); }`;
  for (const code of ["await T.readline();", "await T.stdin().first();", giveUp]) {
    const child = start(Deno.execPath(), scriptArguments(dir, code), { stdout: "null", stderr: "inherit" });
    const writer = child.stdin.getWriter();
    await writer.write(encode("one\n"));
    assertEquals((await child.status).code, 0);
    await writer.close().catch(() => {});
  }
});

test("inhandle leaves the file open, loses nothing, and notices a seek", async (dir) => {
  plant(dir, { f: "1\n2\n3\n" });
  using file = await T.readonly(`${dir}/f`);
  assertEquals([await T.inhandle(file).first(), await T.inhandle(file).first()], ["1", "2"]);
  await file.seek(0, Deno.SeekMode.Start);
  assertEquals(await T.inhandle(file).toArray(), ["1", "2", "3"]);
  await T.append(`${dir}/f`, T.inhandle(file));
  await T.append(`${dir}/f`, "4");
  assertEquals(await T.inhandle(file).toArray(), ["4"]);
});

test("memory stays flat, and the lines that are kept do not keep the rest", async (dir) => {
  const block = encode(
    Array.from({ length: 10_000 }, (_, i) => `${i % 50 ? "INFO" : "ERROR"} ${"x".repeat(60)} ${i}\n`).join(""),
  );
  await T.Bytes.output(`${dir}/log`, T.endless().take(400).map(() => block));
  const jobs = [
    `await T.output("/dev/null", T.input("log"))`,
    `globalThis.kept = await T.input("log").pipe(T.grep("ERROR")).toArray()`,
    `globalThis.kept = await T.input("log").filter((line) => line.startsWith("ERROR")).toArray()`,
    `await T.inplace("ERROR", "FATAL", "log")`,
  ];
  for (const job of jobs) {
    const peak = Number(await printed(dir, `${job}; ${PRINT_PEAK}`));
    assert(peak < (isBefore("2.9") ? 220 : 150), `${job}: ${peak} MB for 280 MB of input`);
  }
});
