import * as T from "@terrapin/shell";
import { assert, assertEquals, fails, latin1, plant, sh, test } from "../support.ts";

test("an edit writes GB18030's codes of four bytes as iconv does", async (dir) => {
  const text = "中é\u0080ñשלום한\uffe6😀\u{10ffff}";
  plant(dir, { f: "x\n", expected: `${text}\n` });
  await T.inplace("x", text, `${dir}/f`, { encoding: "gb18030" });
  await sh(dir, "iconv -f UTF-8 -t GB18030 expected | cmp - f");
  await fails(T.inplace("中", "\ud800", `${dir}/f`, { encoding: "gb18030" }), "cannot hold");
});

/** The characters beyond ASCII that an encoding has in one byte or two. */
function charactersOf(encoding) {
  const decoder = new TextDecoder(encoding);
  const read = (...bytes) =>
    [decoder.decode(Uint8Array.from(bytes))].filter((text) => /^[^\0-\x7f\ufffd]$/u.test(text));
  const range = (from) => Array.from({ length: 256 - from }, (_, i) => from + i);
  const found = range(0x80).flatMap((a) => read(a).length > 0 ? read(a) : range(0x40).flatMap((b) => read(a, b)));
  return [...new Set(found)];
}

/** Writes lines to the file `f` by an edit, and gives the bytes of each as a string. */
async function written(dir, lines, encoding) {
  plant(dir, { f: "" });
  await T.update(() => lines, `${dir}/f`, { encoding });
  return linesOfBytes(`${dir}/f`);
}

const linesOfBytes = (path) =>
  Array.from(Deno.readFileSync(path), (byte) => String.fromCharCode(byte)).join("").split("\n").slice(0, -1);

const numbered = (prefix, numbers) => numbers.map((number) => [prefix + number, prefix + number]);
/** Each encoding that can be written, with iconv's name for it. */
const SINGLE_BYTE = [
  ...numbered("iso-8859-", [2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15, 16]),
  ...numbered("windows-", [874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258]),
  ...numbered("koi8-", ["r", "u"]),
  ["ibm866", "ibm866"],
  ["iso-8859-8-i", "iso-8859-8"],
  ["macintosh", "macintosh"],
  ["x-mac-cyrillic", "mac-cyrillic"],
  ["x-user-defined", "ascii"],
];
const MULTI_BYTE = [["big5", "big5"], ["gbk", "gbk"], ["gb18030", "gb18030"], ["shift_jis", "cp932"], [
  "euc-jp",
  "euc-jp",
], ["euc-kr", "cp949"]];

/** Checks that every character comes back, and has iconv's code wherever that one is read as the same character. */
async function compare(dir, [encoding, theirName]) {
  const characters = charactersOf(encoding);
  assert(characters.length > 50, encoding);
  const ours = await written(dir, characters, encoding);
  assert(await T.readTextFile(`${dir}/f`, { encoding }) === `${characters.join("\n")}\n`, encoding);
  plant(dir, { text: `${characters.join("\n")}\n` });
  await sh(dir, `iconv -c -f UTF-8 -t ${theirName} text > theirs; test -s theirs`);
  const theirs = linesOfBytes(`${dir}/theirs`);
  const decoder = new TextDecoder(encoding);
  const differing = characters.filter((char, i) => ours[i] !== theirs[i] && decoder.decode(latin1(theirs[i])) === char);
  // These have two codes, and iconv reads both. The Encoding Standard asks for the one that iconv does not write.
  assertEquals(differing.join(""), encoding === "big5" ? "═╞╪╡" : "", encoding);
}

test("an edit writes every character of a single-byte encoding as iconv does", async (dir) => {
  for (const names of SINGLE_BYTE) await compare(dir, names);
});

for (const names of MULTI_BYTE) {
  test(`an edit writes every character of ${names[0]} as iconv does`, (dir) => compare(dir, names));
}

test("a letter and its accent that share a code in Big5 get it beside any other character", async (dir) => {
  assertEquals(await written(dir, ["作者", "Ê\u0304仝"], "big5"), ["\xa7\x40\xaa\xcc", "\x88\x62\xc9\x69"]);
});

test("what does not fit is refused, and never becomes a question mark or a look-alike", async (dir) => {
  const cases = [["big5", "한"], ["shift_jis", "¥"], ["euc-kr", "😀"], ["koi8-r", "\ufffd"], ["x-mac-cyrillic", "é"]];
  for (const [encoding, char] of cases) {
    await fails(written(dir, [`a?${char}`], encoding), RangeError, `hold "${char}"`);
  }
  await fails(written(dir, ["a"], "iso-2022-jp"), RangeError, "not written");
});
