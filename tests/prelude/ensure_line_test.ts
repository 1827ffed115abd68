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
  plant,
  read,
  script,
  survey,
  test,
  utf16,
} from "../support.ts";

test("ensureLine replaces the last match, or adds the line unless it is there", async (dir) => {
  const match = /^k=/;
  const cases = [
    ["", "k=$&\n"],
    ["a", "a\nk=$&\n"],
    ["a\r\nb", "a\r\nb\r\nk=$&\r\n"],
    ["a\rb\r", "a\rb\rk=$&\r"],
    ["a\nk=$&", "a\nk=$&"],
    ["#k=$&\n", "#k=$&\nk=$&\n"],
    ["k=1\nk=2\r\nz", "k=1\nk=$&\r\nz", match],
    ["k=$&\nk=2", "k=$&\nk=$&", match],
    ["k=1\nk=$&\n", "k=1\nk=$&\n", match],
    ["a\n", "a\nk=$&\n", match],
    ["k=$&\n", "k=$&\n", "absent"],
    ["an old one\n", "k=$&\n", "old"],
    ["12\n12a\n", "k=$&\n12a\n", T.P.decimal],
  ];
  const savings = [encode, (text) => encode(`\ufeff${text}`), (text) => utf16(`\ufeff${text}`, true)];
  for (const save of savings) {
    for (const [before, after, match] of cases) {
      plant(dir, { f: save(before) });
      assertEquals(await T.ensureLine(`${dir}/f`, "k=$&", { match }), before !== after, before);
      assertEquals(Deno.readFileSync(`${dir}/f`), save(after), before);
    }
  }
});

test("ensureLine keeps what was there, and a second call changes nothing", async (dir) => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", "\n", "\r\n", "\r") });
  await holds([text, fc.constantFrom("a", "ab", "")], async (text, line) => {
    plant(dir, { f: text });
    await T.ensureLine(`${dir}/f`, line);
    assert(read(`${dir}/f`).startsWith(text));
    assert((await T.input(`${dir}/f`).toArray()).includes(line));
    assertEquals(await T.ensureLine(`${dir}/f`, line), false);
  });
});

test("ensureLine makes a missing file, keeps links, modes and bytes, and takes turns", async (dir) => {
  plant(dir, { link: { link: "made" }, old: latin1("\xa2\xcc") });
  await Promise.all(["a", "b", "a"].map((line) => T.ensureLine(`${dir}/link`, line)));
  assertEquals([read(`${dir}/made`), Deno.readLinkSync(`${dir}/link`)], ["a\nb\n", "made"]);
  Deno.chmodSync(`${dir}/old`, 0o640);
  await T.ensureLine(`${dir}/old`, "一", { encoding: "big5" });
  assertEquals([Deno.readFileSync(`${dir}/old`), modeOf(`${dir}/old`)], [latin1("\xa2\xcc\n\xa4\x40\n"), 0o640]);
});

test("ensureLine refuses bad input before it changes anything", async (dir) => {
  const path = `${dir}/f`;
  for (const line of ["a\nb", "a\n", ["a"], undefined]) await fails(T.ensureLine(path, line), TypeError, "one line");
  await fails(T.ensureLine(path, "a", { match: 1 }), TypeError, "match");
  await fails(T.ensureLine(path, "a", /a/), TypeError);
  await fails(T.ensureLine(path, "→", { encoding: "latin1" }), RangeError, "cannot hold");
  await fails(T.ensureLine(`${dir}/no/f`, "a"), Deno.errors.NotFound, "no/f");
  await fails(T.ensureLine(dir, "a"), "is a directory");
  assertEquals(survey(dir), {});
});

test("a dry run of ensureLine shows the line, for a missing file too", async (dir) => {
  plant(dir, { f: "a\n" });
  const code = `await T.within({ dryRun: true }, async () => {
    console.log(await T.ensureLine("f", "a"), await T.ensureLine("f", "one"), await T.ensureLine("g", "two"));
  });`;
  const { stdout, stderr } = await script(dir, code, { flags: ["--allow-read=."] });
  assertEquals([stdout, survey(dir)], ["false true true\n", { f: "a\n" }], stderr);
  for (const line of ["+one", "+two"]) assertStringIncludes(stderr, line);
});

test("append warns when it joins two lines, if it may read the file", async (dir) => {
  const files = { joined: "a", hidden: "a", ended: "a\n", empty: "", nothing: "a", blank: "a", binary: "\0\0\0\x01" };
  plant(dir, files);
  const code = `for (const path of ["joined", "hidden", "ended", "empty", "new", "binary"]) await T.append(path, "b");
    await T.append("nothing", []);
    await T.append("blank", ["", "b"]);`;
  const { stderr } = await script(dir, code, { flags: ["--allow-read=.", "--deny-read=hidden", "--allow-write=."] });
  assertEquals(stderr.trim().split("\n").length, 1, stderr);
  for (const part of ['"joined"', "ensureLine"]) assertStringIncludes(stderr, part);
  assertEquals([read(`${dir}/joined`), read(`${dir}/hidden`), read(`${dir}/blank`)], ["ab\n", "ab\n", "a\nb\n"]);
});
