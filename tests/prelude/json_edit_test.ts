import * as T from "@terrapin/shell";
import { assert, assertEquals, assertStringIncludes, fails, fc, holds, plant, read, sh, test } from "../support.ts";

/** Reads a text as JSON, lets `change` alter the value or give another, and gives the text that is written. */
async function edited(dir, text, change) {
  plant(dir, { f: text });
  const value = await T.readJson(`${dir}/f`);
  const result = change(value);
  await T.writeJson(`${dir}/f`, result === undefined ? value : result);
  return read(`${dir}/f`);
}

/** Checks an edit against a diff: lines with `-` are only in the old text, and those with `+` only in the new. */
async function assertDiff(dir, change, diff) {
  for (const ending of ["\n", "\r\n"]) {
    const without = (sign) =>
      diff.split("\n").slice(1).filter((line) => line[0] !== sign).map((line) => line.slice(1) + ending).join("");
    assertEquals(await edited(dir, without("+"), change), without("-"));
  }
}

test("what the script did not touch keeps its text", async (dir) => {
  const text = (version, port) =>
    `\ufeff// top\r\n{\r\n\t"//": "one",\r\n\t"ratio" : 1.0, /* , */\r\n\r\n\t"pi": 3.14159265358979323846,\r\n` +
    `\t"//": "two",\r\n\t"codes": { "404": "\\u00e9\\/", "200": -0, "port": ${port} },\r\n` +
    `\t"id": 12345678901234567890,\r\n\t"version": ${version}, // bump\r\n}\r\n\r\n// end`;
  const change = (old) => ({ ...old, codes: { ...old.codes, port: 81 }, version: "2" });
  assertEquals(await edited(dir, text('"1"', 80), change), text('"2"', 81));
});

test("members come and go with their comments, and groups stay apart", async (dir) => {
  await assertDiff(
    dir,
    ({ a: _a, c: _c, f: _f, ...rest }) => ({ first: 0, ...rest, last: { x: [1] } }),
    `
 { // settings
-  "a": 1,
+  "first": 0,
   "b": 2, // of b
 
-  // of c
-  "c": 3, // also of c
   "d": 4,
 
   // a heading
 
-  "f": 5,
-  "g": 6 // of g
+  "g": 6, // of g
+  "last": {
+    "x": [
+      1
+    ]
+  }
   // the end
 }`,
  );
  await assertDiff(
    dir,
    ({ old, z, a }) => ({ a, m: 0, renamed: old, z }),
    `
 {
-    // of z
-    "z": 1.0,
-    "a": 2, // of a
-    "old": [1.0 /* one */]
+    "a": 2, // of a
+    "m": 0,
+    "renamed": [1.0 /* one */],
+    // of z
+    "z": 1.0
 }`,
  );
});

test("elements are recognised when they move or change", async (dir) => {
  await assertDiff(
    dir,
    ([, b, c]) => [c, { ...b, n: 5 }, { name: "d", n: 0 }],
    `
 [
-  { "name": "a", "n": 1.0 }, // of a
-  { "name": "b", "n": 2.0 }, // of b
   { "name": "c", "n": 3.0 }, // of c
+  { "name": "b", "n": 5 }, // of b
+  { "name": "d", "n": 0 },
 ]`,
  );
  await assertDiff(dir, () => [0, 0, 1, 0, 1, 1], "\n [\n-  1, 0, 0,\n-  0, 1, 0\n+  0, 0, 1,\n+  0, 1, 1\n ]");
});

test("small edits follow the layout around them", async (dir) => {
  const cases = [
    ['{ "a": 1 }', { a: 1, b: { c: [1, 2] } }, '{ "a": 1, "b": { "c": [1, 2] } }'],
    ["[\n 0,\n\n 1,\n // x\n\n 2\n]", [0, 2], "[\n 0,\n\n // x\n\n 2\n]"],
    ["[\n 0,\n\n 1\n]", [0, 1, 2], "[\n 0,\n\n 1,\n 2\n]"],
    ['{"a":1}', { b: [1, 2], a: 1 }, '{"b":[1,2],"a":1}'],
    ["[ 1, 2, 3 ]", [2], "[ 2 ]"],
    ["[ 1, 2 ]", [0, 1, 1.5, 2], "[ 0, 1, 1.5, 2 ]"],
    ['{\n  "a": ["x"]\n}', { a: ["x", "y"] }, '{\n  "a": ["x", "y"]\n}'],
    ['{\n\t"a": {},\n\t"b": [\n\t\t1\n\t]\n}', { a: { x: 1 }, b: [] }, '{\n\t"a": {\n\t\t"x": 1\n\t},\n\t"b": []\n}'],
    ["{\n  // none yet\n}", { a: 1 }, '{\n  // none yet\n  "a": 1\n}'],
    ['[{\n  "a": 1\n}]', [{ a: 1 }, { a: 2 }], '[{\n  "a": 1\n}, {\n  "a": 2\n}]'],
    ['{"a": 1, "b": 2, "a": 3}', { a: 4, b: 2 }, '{"a": 1, "b": 2, "a": 4}'],
    ['{"a": 1, "b": 2, "a": 3}', { b: 2 }, '{"b": 2}'],
    ['{"200": 1, "404": 2, "x": 3}', { 200: 1, 301: 0, 404: 2, x: 3 }, '{"200": 1, "301": 0, "404": 2, "x": 3}'],
    ["[1e999, 1]", [null, JSON.rawJSON("1.0")], "[null, 1.0]"],
    ["[9007199254740993]", [JSON.rawJSON("9007199254740992")], "[9007199254740992]"],
  ];
  for (const [old, value, expected] of cases) assertEquals(await edited(dir, old, () => value), expected);
});

test("a long integer keeps its digits wherever it goes, and two that read alike are never mixed up", async (dir) => {
  const [a, b] = ["1234567890123456789", "1234567890123456790"];
  assertEquals(await edited(dir, `{"id":${a}}`, ({ id }) => ({ ids: [id] })), `{"ids":[${a}]}`);
  const rows = `[{"id":${a},"n":1},{"id":${b},"n":2}]`;
  assertEquals(await edited(dir, rows, (list) => list.slice(1)), `[{"id":${b},"n":2}]`);
  assertEquals(await edited(dir, rows, (list) => void (list[1].n = 3)), rows.replace('"n":2', '"n":3'));
  assertEquals(await edited(dir, `[${a},${b}]`, (list) => [...list, 1]), `[${a},${b},1]`);
  const unclear = [
    [rows, (list) => [{ ...list[1], n: 3 }]],
    [rows, (list) => ({ id: list[1].id })],
    [`[${a},${b}]`, (list) => list.slice(1)],
  ];
  for (const [text, change] of unclear) {
    await fails(edited(dir, text, change), `${dir}/f`, "the long integer at line 1");
    assertEquals(read(`${dir}/f`), text);
  }
});

test("an unchanged value gives the same bytes, for every JSON file that npm is installed with", async (dir) => {
  // npm tells a script that it runs where its own code is.
  plant(dir, { "package.json": '{ "scripts": { "where": "printenv npm_execpath" } }' });
  const npm = Deno.realPathSync((await sh(dir, "npm run --silent --no-update-notifier where")).trim());
  const paths = (await sh(dir, `find -L '${npm.replace(/\/bin\/[^/]+$/, "")}' -name '*.json' -type f`)).trim().split(
    "\n",
  );
  assert(paths.length > 50, `only ${paths.length} files`);
  for (const path of paths) assertEquals(await edited(dir, read(path), () => {}), read(path), path);
});

const GAPS = ["", "", " ", "\n", "\n  ", "\r\n\r\n\t", " // a, ]\n", "/* b,\n\n*/", "\n// c\n\n", " /**/ ", "\r"];
const KEYS = ["a", "b", "c", "2", "10", "__proto__", "//"];

/** Texts with any spacing, comments, repeated keys and trailing commas. */
const { text: messyText } = fc.letrec((tie) => {
  const gap = fc.constantFrom(...GAPS);
  const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
  const list = (item, [open, close]) =>
    fc.tuple(fc.array(item, { maxLength: 5 }), fc.boolean(), gap).map(([items, trailing, end]) =>
      open + items.join(",") + (trailing && items.length > 0 ? "," : "") + end + close
    );
  const key = fc.constantFrom(...KEYS.map((name) => `"${name}"`));
  const value = fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("1", "1.0", "2e0", '"//"', '"\\u0061,"', "null", "true"),
    tie("array"),
    tie("object"),
  );
  return {
    text: joined(gap, value, gap),
    array: list(tie("text"), "[]"),
    object: list(joined(gap, key, gap, fc.constant(":"), tie("text")), "{}"),
  };
});

/** Removes, inserts, moves and replaces things at every depth. `choose(n)` gives a number below `n`. */
function mutated(value, choose) {
  const fresh = () => [7, "new", [], { a: [1, { b: 2 }] }, [[1], 2]][choose(5)];
  if (choose(12) === 11) return fresh();
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, mutated(item, choose)]);
  for (let edits = choose(4); edits > 0; edits--) {
    const kind = choose(3);
    const taken = kind > 0 ? entries.splice(choose(entries.length + 1), 1) : [[KEYS[choose(KEYS.length)], fresh()]];
    if (kind < 2) entries.splice(choose(entries.length + 1), 0, ...taken);
  }
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

test("any edit of any text parses back to the value written, and no edit changes nothing", async (dir) => {
  await holds([messyText, fc.array(fc.nat(59), { minLength: 30 })], async (text, choices) => {
    assertEquals(await edited(dir, text, () => {}), text);
    let [turn, value] = [0];
    await edited(dir, text, (old) => value = mutated(old, (n) => choices[turn++ % choices.length] % n));
    assertEquals(JSON.stringify(await T.readJson(`${dir}/f`)), JSON.stringify(value));
  }, 200);
});

test("a large file takes many changes at once", async (dir) => {
  const count = 10_000;
  const rows = Array.from({ length: count }, (_, i) => `  { "id": ${i}, "n": 0, "x": 1.0 } /* ${i} */`);
  const change = (list) => list.filter(({ id }) => id % 2).reverse().map((row) => ({ ...row, n: 1 }));
  const text = await edited(dir, `[\n${rows.join(",\n")}\n]`, change);
  assertEquals(text.match(/"id": (\d+), "n": 1, "x": 1\.0 },? \/\* \1 \*\//g).length, count / 2);
  assertStringIncludes(text, `[\n  { "id": ${count - 1},`);
});
