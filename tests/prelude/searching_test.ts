import * as T from "@terrapin/shell";
import { HAS_ZSTD } from "../bytes/compression_cases.ts";
import {
  assert,
  assertEquals,
  assertMatch,
  encode,
  fails,
  fc,
  holds,
  latin1,
  plant,
  printed,
  script,
  scriptAsUser,
  sh,
  test,
  utf16,
} from "../support.ts";

const shown = ({ path, line, text }) => `${path}:${line}:${text}\n`;
const search = (dir, source, ...args) =>
  T.within({ cwd: dir }, () => source().pipe(T.grepFiles(...args)).map(shown).toArray());

test("grepFiles agrees with grep -rnI", async (dir) => {
  const long = Array.from({ length: 90_000 }, (_, i) => i % 1001 ? `line ${i}` : `é TODO ${i}`).join("\n");
  plant(dir, {
    "t/a.txt": "TODO first\n\nnothing\ntodo last",
    "t/empty": "",
    "t/none.txt": "nothing\n",
    "t/sub/long.log": long,
    "t/sub/space name": "x\nTODO TODO\n",
    "t/small.bin": "TODO\n\0\x01",
    "t/large.bin": `\0\x01\x02${long}`,
    "t/void/": "",
  });
  await sh(dir, "mkfifo t/pipe");
  const cases = [["-F TODO", "TODO"], ["-i todo", /todo/i], ["-E 'first|^$'", /first|^$/], ["-v n", "n", {
    invert: true,
  }]];
  for (const [words, ...args] of cases) {
    const expected = (await sh(dir, `LC_ALL=C grep -rnI ${words} t`)).split(/(?<=\n)/);
    assertEquals((await search(dir, () => T.lstree("t"), ...args)).sort(), expected.sort());
  }
});

test("grepFiles numbers the lines of a small file as a reader of bytes does, unless a late NUL makes it binary", async (dir) => {
  const texts = fc.string({ unit: fc.constantFrom("a", "ab", "é", "-", "\n", "\n", "\r\n", "\r"), size: "medium" });
  await holds([texts, fc.constantFrom(/a/, /^ab$/, /AB|é/i, /^$/), fc.boolean()], async (text, matcher, invert) => {
    const lines = await T.select([encode(text)]).pipe(T.Bytes.lines()).toArray();
    const found = lines.flatMap((line, i) => matcher.test(line) === invert ? [] : `f:${i + 1}:${line}\n`);
    plant(dir, { f: text, binary: `${text}${"-".repeat(600)}\0` });
    assertEquals(await search(dir, () => T.select(["binary", "f"]), matcher, { invert }), found);
  });
});

test("grepFiles reads files as people save them", async (dir) => {
  for (const filler of [0, 40_000]) {
    const text = `café 1\n${"-\n".repeat(filler)}\nun café\n`;
    const saved = [
      [encode(`\ufeff${text}`)],
      [encode(text.replaceAll("\n", "\r\n"))],
      [encode(text.replaceAll("\n", "\r"))],
      [utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`, true)],
      [utf16(`\ufeff${text}`, false)],
      [utf16(text, true), { encoding: "utf-16le" }],
      [latin1(text), { encoding: "latin1" }],
    ];
    for (const [bytes, options] of saved) {
      plant(dir, { f: bytes });
      const found = await search(dir, () => T.select(["f"]), /^café|café$/, options);
      assertEquals(found, ["f:1:café 1\n", `f:${filler + 3}:un café\n`]);
    }
  }
});

test("grepFiles warns of what it cannot read, and goes on", async (dir) => {
  plant(dir, { "home/secret": "a", "home/wide": utf16("a b\n", true), "home/old": latin1("\xe9\n"), "home/last": "a" });
  await sh(dir, "chmod 0 home/secret");
  const code = `await T.view(T.select(["secret", "gone", "wide", "old", "last"]).pipe(T.grepFiles("a")));`;
  const { stdout, stderr } = await scriptAsUser(dir, code);
  assertEquals(stdout, '{ path: "last", line: 1, text: "a" }\n');
  assertMatch(stderr, /^.*"secret": permission.*\n.*"gone": no such.*\n.*"wide".*utf-16le.*\n.*"old", line 1 .*\n$/);
});

test("onError hears of unreadable files, but not of the matcher's own errors", async (dir) => {
  plant(dir, { long: "a\naaaa\na\n", last: "a", old: latin1("\xe9") });
  const heard = [];
  const onError = async (error, path) => heard.push([await T.sleep(0).then(() => path), error.name]);
  const paths = () => T.select(["gone", { path: "long" }, "last"]);
  assertEquals(await search(dir, paths, "a", { onError, maxLineLength: 2 }), ["long:1:a\n", "last:1:a\n"]);
  assertEquals(heard, [["gone", "NotFound"], ["long", "RangeError"]]);
  await fails(search(dir, paths, "a", { onError: (error) => Promise.reject(error) }), Deno.errors.NotFound, "gone");
  const throwing = T.P.text("a").filter(() => T.die("from the matcher"));
  await fails(search(dir, () => T.select(["last"]), throwing, { onError }), "from the matcher");
  await fails(search(dir, () => T.select(["old"]), "a", { onInvalid: "throw" }), "line 1 is not valid");
});

test("grepFiles takes no path before its lines are wanted, and closes its file on an early stop", async (dir) => {
  plant(dir, { f: "a\n".repeat(100_000) });
  let taken = 0;
  const paths = T.endless().map(() => (taken++, new URL(`file://${dir}/f`)));
  assertEquals(await paths.pipe(T.grepFiles("a")).first(), { path: `${dir}/f`, line: 1, text: "a" });
  assertEquals(taken, 1);
});

test("extract gives a RegExp's match with its groups", async () => {
  const regExp = /(?<key>\w+)=(\d+)?/g;
  const found = await T.select(["a=1 b=2", "none", " c="]).pipe(T.extract(regExp)).toArray();
  assertEquals(found.map((match) => [...match, match.groups.key, match.index]), [
    ["a=1", "a", "1", "a", 0],
    ["c=", "c", undefined, "c", 1],
  ]);
  assertEquals(regExp.lastIndex, 0);
  await fails(() => T.extract("a"), TypeError, "a Pattern or a RegExp");
});

test("input with decompress reads as zcat -f does, whatever the file is called", async (dir) => {
  plant(dir, { "plain.gz": "x^ starts as deflate does\r\né", empty: "", one: "\x1f", wide: utf16("\ufeffé\n", true) });
  await sh(dir, "seq 200000 > n; gzip -c n n > twice; gzip -c wide > packed; head -c 9000 twice > cut");
  const lines = (name) => T.input(`${dir}/${name}`, { decompress: true });
  assertEquals(await lines("plain.gz").toArray(), ["x^ starts as deflate does", "é"]);
  assertEquals([await lines("empty").toArray(), await lines("one").toArray()], [[], ["\x1f"]]);
  assertEquals(await lines("packed").toArray(), ["é"]);
  assertEquals([await lines("n").count(), await lines("twice").count()], [200_000, 400_000]);
  assertEquals(await lines("twice").pipe(T.grep("199999")).toArray(), ["199999", "199999"]);
  assertEquals(await lines("twice").first(), "1");
  await fails(lines("cut").count(), `${dir}/cut`, "truncated");
  await fails(lines("none").count(), Deno.errors.NotFound, `${dir}/none`);
});

test("input with decompress recognises zstd", async (dir) => {
  await sh(dir, "seq 3 | zstd > z");
  assertEquals(await T.input(`${dir}/z`, { decompress: true }).toArray(), ["1", "2", "3"]);
}, { ignore: !HAS_ZSTD });

test("an uncaught failure of a lazy source names the script's own line", async (dir) => {
  const uses = [
    `await T.input("none").count();`,
    `for await (const _ of T.input("none", { decompress: true }));`,
    `await T.stdout(T.input("none").map(String), { buffered: true });`,
    `await T.output("out", T.input("none"));`,
    `await T.Bytes.append("no/out", T.Bytes.input("none"));`,
    `await T.readTextFile("none");`,
    `await T.sh(T.cache("no/cache", () => [1]));`,
  ];
  for (const use of uses) {
    const { stderr } = await script(dir, `await T.sleep(0);\n${use}`);
    assertMatch(stderr, /^error: .*Cannot .*\n\s+at .*\.script-[^/]*\.ts:3:\d+\)?\n$/);
  }
});

test("finished readers let go of their buffers", async (dir) => {
  plant(dir, { f: `${"x".repeat(99)}\n`.repeat(3000) });
  const code = `
    const sources = Array.from({ length: 600 }, (_, i) => [T.input("f"), T.input("f").take(1), T.Bytes.input("f")][i % 3]);
    await T.cat(...sources).count();
    for (const _ of [1, 2]) gc(), await T.sleep(0.01);
    const { heapUsed, external } = Deno.memoryUsage();
    console.log((heapUsed + external) / 1e6, sources.length);`;
  const held = parseFloat(await printed(dir, code, { flags: ["--allow-read", "--v8-flags=--expose-gc"] }));
  assert(held < 20, `${held} MB`);
});
