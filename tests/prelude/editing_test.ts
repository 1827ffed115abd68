import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertStringIncludes,
  encode,
  fails,
  fc,
  holds,
  latin1,
  modeOf,
  names,
  plant,
  read,
  script,
  sh,
  survey,
  test,
  utf16,
} from "../support.ts";

const { P } = T;

const SAVINGS = [
  [encode],
  [(text) => encode(`\ufeff${text}`)],
  [(text) => utf16(`\ufeff${text}`, true)],
  [(text) => utf16(`\ufeff${text}`, false)],
  [latin1, { encoding: "windows-1252" }],
  [latin1, { onInvalid: "keep" }],
];

test("inplace changes the matches and no other byte", async (dir) => {
  const text = fc.string({ unit: fc.constantFrom("old", "é", " ", "\n", "\r\n", "\r"), maxLength: 10, size: "max" });
  await holds([text, fc.constantFrom(...SAVINGS)], async (text, [save, options]) => {
    plant(dir, { f: save(text) });
    assertEquals(await T.inplace("old", "n$&w", `${dir}/f`, options), text.includes("old"));
    assertEquals(Deno.readFileSync(`${dir}/f`), save(text.split("old").join("n$&w")));
  }, 400);
});

test("update keeps the encoding and a missing final newline, and uses the first ending", async (dir) => {
  const cases = [["b\r\né\na", "a\r\nb\r\né"], ["b\ra\r", "a\rb\r"], ["a\nc\r\nb\r\n", "a\nb\nc\n"]];
  for (const [save, options] of SAVINGS) {
    for (const [before, after] of cases) {
      plant(dir, { f: save(before) });
      assert(await T.update((lines) => lines.pipe(T.sort()), `${dir}/f`, options));
      assertEquals(Deno.readFileSync(`${dir}/f`), save(after));
    }
  }
});

test("update can shorten, lengthen, empty and fill a file", async (dir) => {
  const long = "a\n".repeat(100_000);
  const cases = [
    [long, (lines) => lines.take(99_999), long.slice(2)],
    [long, (lines) => T.cat(lines, ["z"]), `${long}z\n`],
    ["a\n", () => [], ""],
    ["", () => ["a"], "a\n"],
    ["a\r\n", async (lines) => [...await lines.toArray(), "b\nc"], "a\r\nb\r\nc\r\n"],
    ["b\na\n", (lines) => lines.pipe(T.$`sort`), "a\nb\n"],
  ];
  for (const [before, change, after] of cases) {
    plant(dir, { f: before });
    assert(await T.update(change, `${dir}/f`));
    assert(read(`${dir}/f`) === after, String(change));
  }
});

test("the family edits at each place, and new lines get the line's own ending", async (dir) => {
  const path = `${dir}/f`;
  plant(dir, { f: "1a1\r\n1\n1a1" });
  await T.inplaceEntire(P.decimal.map((n) => n + 1), path);
  await T.inplacePrefix("1", "<", path);
  await T.inplaceSuffix(/\d(?<!2)/, ">", path);
  await T.inplace(P.text("a").map(() => "\n"), path);
  assertEquals(read(path), "<\r\n>\r\n2\n<\n>");
  await fails(T.inplace("a", path), TypeError, "a replacement");
  await fails(T.inplace("a", "b", dir), "is a directory");
});

test("a callback runs once for each match", async (dir) => {
  plant(dir, { f: "-\nx x\nx\n" });
  let count = 0;
  await T.inplace(P.text("x").map(() => `${++count}`), `${dir}/f`);
  assertEquals(read(`${dir}/f`), "-\n1 2\n3\n");
});

test("mode, owner and symbolic links survive, and a hard link keeps the old text", async (dir) => {
  plant(dir, { "real/f": "old\n", link: { link: "real/f" } });
  if (Deno.uid() === 0) Deno.chownSync(`${dir}/real/f`, 1234, 5678);
  await sh(dir, "chmod 2751 real/f && ln real/f hard");
  const { uid, gid } = Deno.statSync(`${dir}/link`);
  await T.inplace("old", "new", `${dir}/link`);
  assertEquals(survey(dir), { "real/f": "new\n", link: { link: "real/f" }, hard: "old\n" });
  const now = Deno.statSync(`${dir}/link`);
  assertEquals([now.uid, now.gid, modeOf(`${dir}/link`)], [uid, gid, 0o2751]);
});

test("a file with no change is not rewritten, and an image draws no warning", async (dir) => {
  plant(dir, { "d/text": "a\r\nb\n", "d/image": latin1("\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xfe") });
  const state = () => sh(dir, "stat -c '%i %y' d d/*");
  const before = await state();
  const code =
    `for await (const f of T.ls("d")) console.log(await T.inplace("a", "a", f), await T.update((lines) => lines, f));`;
  const { stdout, stderr } = await script(dir, code);
  assertEquals([stdout, stderr, await state()], ["false false\n".repeat(2), "", before]);
});

test("text that the encoding cannot hold is refused, and a legacy encoding is written back", async (dir) => {
  plant(dir, { f: latin1("caf\xe9\n"), jp: latin1("\x93\xfa\x96\x7b\n") });
  await fails(T.inplace("é", "→", `${dir}/f`, { encoding: "windows-1252" }), "windows-1252", "U+2192");
  assert(await T.inplace("é", "€", `${dir}/f`, { encoding: "windows-1252" }));
  assertEquals(Deno.readFileSync(`${dir}/f`), latin1("caf\x80\n"));
  assert(await T.inplace("本", "日", `${dir}/jp`, { encoding: "shift_jis" }));
  assertEquals(Deno.readFileSync(`${dir}/jp`), latin1("\x93\xfa\x93\xfa\n"));
  assertEquals(names(dir), ["f", "jp"]);
});

test("a throw or kill -9 leaves the original whole", async (dir) => {
  const text = "a\n".repeat(100_000) + "z\n";
  plant(dir, { f: text });
  const change = (action) => `await T.inplace(/[az]/, (m) => m === "z" ? ${action} : "b", "f");`;
  assertEquals((await script(dir, change('T.die("no")'))).code, 1);
  assertEquals(names(dir), ["f"]);
  assertEquals((await script(dir, change('(Deno.kill(Deno.pid, "SIGKILL"), "")'))).signal, "SIGKILL");
  assert(read(`${dir}/f`) === text);
});

test("a file that something else changes during the edit is not replaced", async (dir) => {
  plant(dir, { f: "a\n" });
  const meddling = (lines) => lines.map((line) => T.append(`${dir}/f`, "theirs").then(() => line + "!"));
  await fails(T.update(meddling, `${dir}/f`), "something else changed it");
  assertEquals(survey(dir), { f: "a\ntheirs\n" });
});

const BINARY = "\0\0\0\x01old\n";

test("skipBinary leaves alone just the files that grepFiles passes over", async (dir) => {
  const late = (size) => `old\n${"x".repeat(size - 4)}\0`;
  const files = { image: BINARY, text: "old\n", wide: utf16("\ufeffold\n", true), in: late(65_535), out: late(65_536) };
  const edits = [
    (path, options) => T.inplace("old", "new", path, options),
    (path, options) => T.inplaceSuffix(/old\n[^]*/, "", path, { ...options, multiline: true }),
    (path, options) => T.update(() => ["new"], path, options),
    (path, options) => T.ensureLine(path, "new", options),
  ];
  for (const edit of edits) {
    plant(dir, files);
    const found = await T.ls(dir).pipe(T.grepFiles("old")).map(({ path }) => path).toArray();
    assertEquals(found.length, 3);
    assertEquals(await T.ls(dir).filter((path) => edit(path, { skipBinary: true })).toArray(), found);
    assertEquals(read(`${dir}/image`), BINARY);
    await fails(edit(`${dir}/text`, { skipBinary: "yes" }), TypeError, "skipBinary");
  }
});

test("changing a binary file draws a warning, unless that was asked for", async (dir) => {
  plant(dir, { warned: BINARY, meant: BINARY });
  const code =
    `await T.inplace("old", "new", "warned"); await T.inplace("old", "new", "meant", { skipBinary: false });`;
  const { stderr } = await script(dir, code);
  assertEquals(stderr.trim().split("\n").length, 1, stderr);
  for (const part of ['"warned" is a binary file', "{ skipBinary: true }"]) assertStringIncludes(stderr, part);
  assertEquals(survey(dir), { warned: "\0\0\0\x01new\n", meant: "\0\0\0\x01new\n" });
});

test("the error of a callback stays the same object, and names the file and line", async (dir) => {
  const path = `${dir}/f`;
  plant(dir, { f: "1\r\n\r\n2\r\n" });
  const error = new SyntaxError("bad $&");
  const throwing = (thrown) => (match) => {
    if (String(match) === "2") throw thrown;
    return "x";
  };
  for (const options of [{}, { multiline: true }, { encoding: "big5" }]) {
    for (const matcher of [/\d/, "2", P.digit]) {
      assert(await fails(T.inplace(matcher, throwing(error), path, options)) === error);
      assertEquals(error.message, `bad $& (while editing "${path}", line 3)`);
      assertStringIncludes(error.stack, error.message);
    }
  }
  await fails(T.inplace(P.digit.map(throwing(error)), path), "line 3)");
  await fails(T.inplace(P.digit.map(throwing(error)), path, { multiline: true }), "line 1 or later)");
  await fails(T.inplace("2", throwing(new DOMException("no")), path), DOMException, "line 3");
  for (const thrown of ["text", Object.freeze(new Error("frozen"))]) {
    assert(await T.inplace("2", throwing(thrown), path).catch((caught) => caught) === thrown);
  }
  const { stderr } = await script(dir, `await T.inplace("2", () => JSON.parse("{"), "f");`);
  for (const part of ["SyntaxError", '(while editing "f", line 3)', ".ts:2:"]) assertStringIncludes(stderr, part);
});
