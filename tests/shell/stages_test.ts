import * as T from "@terrapin/shell";
import { assertEquals, encode, fails, fc, holds, plant, test } from "../support.ts";

const byLength = (line) => line.length;
const firstOfRuns = (key) => (lines) => lines.filter((line, i) => i === 0 || key(line) !== key(lines[i - 1]));

/** Each stage, and what it does to an array. */
const STAGES = [
  [() => T.grep("a"), (lines) => lines.filter((line) => line.includes("a"))],
  [() => T.grep("ab"), (lines) => lines.filter((line) => line.includes("ab"))],
  [() => T.grep(/^b/g, { invert: true }), (lines) => lines.filter((line) => line[0] !== "b")],
  [() => T.grep(T.P.suffix("c")), (lines) => lines.filter((line) => line.endsWith("c"))],
  [() => T.sed("a", "$&"), (lines) => lines.map((line) => line.split("a").join("$&"))],
  [() => T.sed(/c/, "\n"), (lines) => lines.flatMap((line) => line.split("c"))],
  [() => T.limit(0), () => []],
  [() => T.limit(4), (lines) => lines.slice(0, 4)],
  [() => T.limitWhile((line) => line !== ""), (lines) => lines.slice(0, [...lines, ""].indexOf(""))],
  [() => T.uniq(), firstOfRuns(String)],
  [() => T.uniqOn(byLength), firstOfRuns(byLength)],
  [() => T.uniqBy((a, b) => a[0] === b[0]), firstOfRuns((line) => line[0])],
  [() => T.nub(), (lines) => [...new Set(lines)]],
  [() => T.nubOn(byLength), (lines) => [...Map.groupBy(lines, byLength).values()].map(([line]) => line)],
  [() => T.sort(), (lines) => lines.toSorted()],
  [() => T.sortOn(byLength), (lines) => lines.toSorted((a, b) => a.length - b.length)],
  [() => T.sortBy((a, b) => b.length - a.length), (lines) => lines.toSorted((a, b) => b.length - a.length)],
  [() => T.progress(), (lines) => lines],
  [() => new TransformStream(), (lines) => lines],
];

test("fused pipelines, plain pipeThrough and an array model agree", async (dir) => {
  const line = fc.string({ unit: fc.constantFrom("a", "b", "c"), maxLength: 4 });
  await holds(
    [fc.array(line, { maxLength: 30, size: "max" }), fc.array(fc.constantFrom(...STAGES), { maxLength: 4 })],
    async (lines, chosen) => {
      const expected = chosen.reduce((items, [, model]) => model(items), lines);
      plant(dir, { f: lines.map((text) => text + "\n").join("") });
      assertEquals(await T.input(`${dir}/f`).pipe(...chosen.map(([make]) => make())).toArray(), expected);
      const plain = chosen.reduce(
        (stream, [make]) => ReadableStream.prototype.pipeThrough.call(stream, make()),
        ReadableStream.from(lines),
      );
      assertEquals(await Array.fromAsync(plain), expected);
    },
    400,
  );
});

test("sort orders numbers by value and strings by code point", async () => {
  assertEquals(await T.select([10, 9, -1, 100]).pipe(T.sort()).toArray(), [-1, 9, 10, 100]);
  assertEquals(await T.select(["😀", "\uffff", "a", "B"]).pipe(T.sort()).toArray(), ["B", "a", "\uffff", "😀"]);
  await fails(T.select([1, "a"]).pipe(T.sort()).toArray(), TypeError, "cannot compare");
});

test("sort agrees with the order of UTF-8 bytes", async () => {
  const alphabets = fc.constantFrom(["a", "\0", "ÿ"], ["a", "\0", "\uffff"], ["a", "\uffff", "😀"]);
  const texts = alphabets.chain((units) =>
    fc.array(fc.string({ unit: fc.constantFrom("aaaaa", ...units), maxLength: 4 }), { maxLength: 40, size: "max" })
  );
  await holds([texts], async (lines) => {
    const hex = (line) => encode(line).toHex();
    assertEquals((await T.select(lines).pipe(T.sort()).toArray()).map(hex), lines.map(hex).sort());
  });
});

test("nl, header, uniq on structures, toLines and onFiles", async () => {
  const through = (items, stage) => T.select(items).pipe(stage).toArray();
  assertEquals(await through(["a", "b"], T.nl()), [[0, "a"], [1, "b"]]);
  assertEquals(await through(["h", "r"], T.header()), [{ kind: "header", header: "h" }, {
    kind: "row",
    header: "h",
    row: "r",
  }]);
  assertEquals(await through([[1, "a"], [1, "a"], [1, "b"]], T.uniq()), [[1, "a"], [1, "b"]]);
  assertEquals(await through(["ABC\nDEF", "", "GHI\r", "\nJKL"], T.toLines()), ["ABC", "DEFGHI", "JKL"]);
  assertEquals(await through([], T.toLines()), [""]);
  const paths = ["a.ts", new URL("file:///b c.ts"), { path: "d.js" }];
  assertEquals(await through(paths, T.onFiles(T.grep(".ts"))), ["a.ts", "/b c.ts"]);
  assertEquals(await through(paths, T.findtree(T.P.suffix(".js"))), [{ path: "d.js" }]);
  assertEquals(await through(["a\nb", "c"], T.grepText("b")), ["a\nb"]);
});

test("folds summarise, alone and together", async () => {
  const { countLines, countWords, countChars, Folds } = T;
  const text = await T.select(["one two", "", " 😀 "]).fold(Folds.all({ countLines, countWords, countChars }));
  assertEquals(text, { countLines: 3, countWords: 3, countChars: 13 });
  const { length, sum, min, max, mean, last } = Folds;
  const all = Folds.all({ length, sum, min, max, mean, last, odd: Folds.countBy((n) => n % 2 === 1) });
  const odd = new Map([[true, 2], [false, 1]]);
  assertEquals(await T.select([9, 10, 5]).fold(all), { length: 3, sum: 24, min: 5, max: 10, mean: 8, last: 5, odd });
  const none = { length: 0, sum: 0, min: undefined, max: undefined, mean: undefined, last: undefined, odd: new Map() };
  assertEquals(await T.empty().fold(all), none);
  await fails(T.select(["1"]).fold(sum), TypeError, ".map(Number)");
});
