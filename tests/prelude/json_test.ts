import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  encode,
  fails,
  fc,
  holds,
  latin1,
  modeOf,
  plant,
  printed,
  read,
  script,
  survey,
  test,
  utf16,
} from "../support.ts";

const VALUE = { name: "é😀", list: [1, { deep: null }] };

/** Ways in which people save a file, each from a value to bytes. */
const SAVED = {
  "two spaces": (value) => encode(`${JSON.stringify(value, null, 2)}\n`),
  "four spaces, no final newline": (value) => encode(JSON.stringify(value, null, 4)),
  "tabs and CRLF": (value) => encode(`${JSON.stringify(value, null, "\t")}\n`.replaceAll("\n", "\r\n")),
  "CR": (value) => encode(`${JSON.stringify(value, null, 1)}\n`.replaceAll("\n", "\r")),
  "one line": (value) => encode(JSON.stringify(value)),
  "one line and CRLF": (value) => encode(`${JSON.stringify(value)}\r\n`),
  "no indentation": (value) => encode(JSON.stringify(value, null, 1).replace(/\n +/g, "\n")),
  "a byte order mark": (value) => encode(`\ufeff${JSON.stringify(value, null, 3)}\n`),
  "UTF-16LE": (value) => utf16(`\ufeff${JSON.stringify(value, null, 2)}\n`.replaceAll("\n", "\r\n"), true),
  "UTF-16BE": (value) => utf16(`\ufeff${JSON.stringify(value, null, 2)}`, false),
};

test("a JSON file is read however it was saved, and written back in that way", async (dir) => {
  const path = `${dir}/f.json`;
  await holds([fc.constantFrom(...Object.keys(SAVED)), fc.jsonValue({ stringUnit: "binary" })], async (way, value) => {
    Deno.writeFileSync(path, SAVED[way](VALUE));
    assertEquals(await T.readJson(path), VALUE, way);
    await T.writeJson(path, value);
    assertEquals(Deno.readFileSync(path), SAVED[way](value), way);
    assertEquals(JSON.stringify(await T.readJson(path)), JSON.stringify(value), way);
  });
});

test("a new file, or one that shows no layout, gets two spaces", async (dir) => {
  plant(dir, { empty: "", braces: "{}\n", open: "[\r\n]", number: "1\n", link: { link: "empty" } });
  Deno.chmodSync(`${dir}/empty`, 0o600);
  for (const name of ["new", "link", "braces", "open", "number"]) await T.writeJson(`${dir}/${name}`, [1]);
  const plain = "[\n  1\n]\n";
  const expected = { new: plain, empty: plain, braces: plain, number: plain, open: "[\r\n  1\r\n]" };
  assertEquals(survey(dir), { ...expected, link: { link: "empty" } });
  assertEquals(modeOf(`${dir}/empty`), 0o600);
  assertEquals(await printed(dir, `await T.writeJson("/dev/stdout", [1]);`, { flags: [] }), plain);
});

test("other encodings are read on request, and bytes that are not UTF-8 come back unchanged", async (dir) => {
  plant(dir, { old: latin1('{"a":"caf\xe9 \\\\udce9"}'), bare: utf16('{"a":1}', true) });
  assertEquals(await T.readJson(`${dir}/old`, { encoding: "windows-1252" }), { a: "café \\udce9" });
  await T.writeJson(`${dir}/old`, { ...await T.readJson(`${dir}/old`, { onInvalid: "keep" }), b: 1 });
  assertEquals(Deno.readFileSync(`${dir}/old`), latin1('{"a":"caf\xe9 \\\\udce9","b":1}'));
  await fails(T.readJson(`${dir}/bare`), 'encoding: "utf-16le"');
  await T.writeJson(`${dir}/bare`, { a: 2 });
  assertEquals(Deno.readFileSync(`${dir}/bare`), utf16('{"a":2}', true));
});

test("readJson takes comments and trailing commas, and names the line and column of a fault", async (dir) => {
  plant(dir, { f: '// a\r\n{ "url": "http://x/*y*/", /* b */ "__proto__": [1,], }' });
  assertEquals(Object.entries(await T.readJson(`${dir}/f`)), [["url", "http://x/*y*/"], ["__proto__", [1]]]);
  const faults = [
    ['{\r\n  "a": 1,\r\n  "😀": oops\r\n}', 'unexpected "o" at line 3, column 8'],
    ['{\r"a": 1\r"password": "x"}', "before it, at line 3, column 1"],
    ['\ufeff{"a":\u00a01}', "unexpected U+00A0 at line 1, column 6"],
    ["[1]\n[2]\n", 'unexpected "[" at line 2, column 1'],
    ["[1,\n 2\n", "ends too early, at line 2, column 3"],
    ["[1] /* at position 1", "ends too early"],
    ["[\x1b]", "U+001B"],
    [" \n", "it is empty"],
  ];
  for (const [text, message] of faults) {
    plant(dir, { f: text });
    await fails(T.readJson(`${dir}/f`), SyntaxError, `"${dir}/f"`, message);
  }
  plant(dir, { f: "[".repeat(100_000) });
  await fails(T.readJson(`${dir}/f`), "nested too deeply");
  await fails(T.readJson(`${dir}/none`), Deno.errors.NotFound, `${dir}/none`);
  await fails(T.readJson(dir), "directory");
});

test("a file that is not JSON is replaced, unless it has comments", async (dir) => {
  const commented = '{\n  // why\n  "a": 1\n  "b": 2\n}';
  plant(dir, { cut: '{\r\n\t"url": "http://x",', commented, only: "// settings\n" });
  await fails(T.writeJson(`${dir}/commented`, 1), `${dir}/commented`, "comments would be lost", "line 4, column 3");
  await fails(T.readJson(`${dir}/only`), SyntaxError, "only comments");
  for (const name of ["cut", "only"]) await T.writeJson(`${dir}/${name}`, [1]);
  assertEquals(survey(dir), { cut: "[\r\n\t1\r\n]", commented, only: "// settings\n[\n  1\n]\n" });
});

test("nesting has a stated limit, both ways", async (dir) => {
  const nested = (depth, core) => "[".repeat(depth) + core + "]".repeat(depth);
  const path = `${dir}/f`;
  plant(dir, { f: nested(1000, "1 /**/") });
  assertEquals(JSON.stringify(await T.readJson(path)), nested(1000, "1"));
  await T.writeJson(path, JSON.parse(nested(1000, "2")));
  for (const depth of [1001, 100_000]) {
    await fails(T.writeJson(path, JSON.parse(nested(depth, ""))), RangeError, "the limit is 1000 levels");
    plant(dir, { deep: nested(depth, "/**/") });
    await fails(T.readJson(`${dir}/deep`), `${dir}/deep`, "the limit is 1000 levels");
  }
  assertEquals(read(path), nested(1000, "2 /**/"));
  for (const core of ["1", "2"]) {
    const text = '{"a":'.repeat(1000) + core + "}".repeat(1000);
    await T.writeJson(path, JSON.parse(text));
    assertEquals(read(path), text);
  }
  plant(dir, { f: nested(100_000, "") });
  assertEquals((await T.readJson(path)).length, 1);
  await T.writeJson(path, JSON.parse(nested(1000, "3")));
  assertEquals(read(path), nested(1000, "3"));
});

test("writeJson refuses what JSON would empty, before it changes anything", async (dir) => {
  plant(dir, { f: "[1]" });
  const loop = {};
  loop.self = loop;
  const wrong = [
    [undefined, "undefined"],
    [() => {}, "a function"],
    [Promise.resolve(), "await"],
    [{ ratio: NaN }, '"ratio"'],
    [[1n], "String(value)"],
    [{ a: new Map() }, "Object.fromEntries"],
    [new Set(), "array"],
    [loop, "circular"],
  ];
  for (const [value, message] of wrong) await fails(T.writeJson(`${dir}/f`, value), TypeError, message);
  await fails(T.writeJson(`${dir}/f`, 1, { spaces: 2 }), TypeError, "keeps the file's layout");
  await fails(T.writeJson({}, `${dir}/f`), TypeError, "a path");
  await fails(T.readJson(`${dir}/f`, { throws: false }), TypeError, '"throws"');
  await fails(T.writeJson(`${dir}/none/f`, 1), Deno.errors.NotFound);
  assertEquals(survey(dir), { f: "[1]" });
  await T.writeJson(`${dir}/f`, { gone: undefined, at: new Date(0), token: T.secret("hunter2") });
  assertEquals(await Promise.all([`${dir}/f`].map(T.readJson)), [{ at: "1970-01-01T00:00:00.000Z", token: "***" }]);
});

test("JSON files follow the scope's folder as it was at the call, under narrow permissions", async (dir) => {
  plant(dir, { "d/f": "[1]", "d/e/": "" });
  const code = `await T.within({ cwd: "d" }, async () => {
    const writing = Promise.all([T.writeJson("g", await T.readJson("f")), T.writeJson("f", [2])]);
    T.cd("e");
    await writing;
  });`;
  await printed(dir, code, { flags: ["--allow-read=d", "--allow-write=d"] });
  assertEquals(survey(dir), { "d/f": "[2]", "d/g": "[\n  1\n]\n", "d/e/": "" });
  const { stderr } = await script(dir, `\nT.within({ cwd: "d" }, () => void T.readJson("none"));`);
  assertStringIncludes(stderr, `"none" (in "${dir}/d")`);
  assertMatch(stderr, /\.script-[\w-]+\.ts:3:/);
});

test("in a dry run writeJson shows a diff, and needs only read", async (dir) => {
  plant(dir, { f: '{\n\t"version": 1\n}\n' });
  const code = `await T.within({ dryRun: true }, () => T.writeJson("f", { version: 2 }));`;
  const result = await script(dir, code, { flags: ["--allow-read=."] });
  assert(result.code === 0, result.stderr);
  assertMatch(result.stderr, /^cat > f\n[^]*\n-\t"version": 1\n\+\t"version": 2\n/);
  assertEquals(survey(dir), { f: '{\n\t"version": 1\n}\n' });
});

test("a dry run refuses a faulty file with comments too, unless it has removed it", async (dir) => {
  plant(dir, { f: "// why\n1," });
  const dry = (first) =>
    script(dir, `await T.within({ dryRun: true }, async () => { ${first}; await T.writeJson("f", 2); });`);
  const [refused, removed] = [await dry(""), await dry(`await T.rm("f")`)];
  assertEquals([refused.code, removed.code, survey(dir)], [1, 0, { f: "// why\n1," }]);
  assertStringIncludes(refused.stderr, "comments would be lost");
  assertMatch(removed.stderr, /^rm .*\ncat > f/);
});

test("writeJson writes the value as it was at the call", async (dir) => {
  const settings = {};
  await Promise.all(["a", "b"].map((name) => T.writeJson(`${dir}/${name}`, Object.assign(settings, { name }))));
  assertEquals([await T.readJson(`${dir}/a`), await T.readJson(`${dir}/b`)], [{ name: "a" }, { name: "b" }]);
});
