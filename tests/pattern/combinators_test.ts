import * as T from "@terrapin/shell";
import { assertEquals, assertThrows, config, finish, plant, start, test } from "../support.ts";

const { P } = T;

test("each combinator yields what its manual says", () => {
  const nested = P.lazy(() => P.between("(", ")", P.optional(nested)).map((depth) => (depth ?? 0) + 1));
  const cases = [
    [P.seq(P.decimal, ":", P.chars), "12:ab", [[12, ":", "ab"]]],
    [P.signed(P.decimal), "-7", [-7]],
    [P.prefix(P.decimal), "123", [123, 12, 1]],
    [P.has(P.decimal), "a 12 b", [2, 12, 1]],
    [P.leftmost(P.decimal), "a 12 b", [12, 1, 2]],
    [P.optional("a"), "", [undefined]],
    [P.pure(5), "", [5]],
    [P.anyChar, "😀", ["😀"]],
    [P.count(2, P.dot), "a😀", [["a", "😀"]]],
    [P.seq(P.upper, P.lower, P.alphaNum, P.letter, P.hexDigit, P.octDigit), "Éé9жF7", [[..."Éé9жF7"]]],
    [P.concat(P.space, P.tab, P.newline, P.crlf), " \t\n\r\n", [" \t\n\r\n"]],
    [P.plus(P.satisfy((char) => char > "m")), "xyz", ["xyz"]],
    [P.plus(P.noneOf("ab")), "cb", []],
    [P.asciiCI("get"), "GeT", ["GeT"]],
    [P.decimal.filter((n) => n < 256), "256", []],
    [P.digit.flatMap((n) => P.count(Number(n), "x")), "2xx", [["x", "x"]]],
    [P.invert("a"), "a", []],
    [nested, "((()))", [3]],
  ];
  for (const [pattern, text, expected] of cases) assertEquals(P.match(pattern, text), expected, text);
  assertEquals(P.search(P.decimal, "a 12 b 3"), 12);
  assertThrows(() => P.seq(/x/), TypeError, "a Pattern or a string");
});

test("the stages take strings, RegExps and patterns", async () => {
  const through = (stage, ...lines) => T.select(lines).pipe(stage).toArray();
  assertEquals(await through(T.grep("a.c"), "abc", "a.c"), ["a.c"]);
  assertEquals(await through(T.grep(/b/gy), "ab", "ab", "c"), ["ab", "ab"]);
  assertEquals(await through(T.grep(P.text("b")), "ab", "b"), ["b"]);
  assertEquals(await through(T.extract(P.seq(P.decimal, "=", P.chars)), "1=a", "no"), [[1, "=", "a"]]);
  assertEquals(await through(T.sed(/(\w)=(\w)/, "$2=$1"), "a=b c=d"), ["b=a d=c"]);
  assertEquals(await through(T.sed(P.text(",").map(() => "\n")), "a,b,"), ["a", "b", ""]);
  assertEquals(await through(T.sedPrefix("a", "x"), "aba", "ba"), ["xba", "ba"]);
  assertEquals(await through(T.sedSuffix(/a|b/, "x"), "aba"), ["abx"]);
  assertEquals(await through(T.sedEntire(P.decimal.map((n) => n + 1)), "9", "9a"), ["10", "9a"]);
  assertEquals([T.cut(",", "a,,b,"), T.cut(/\s*(;)\s*/, "a ; b"), T.cut(P.spaces1, "a  b")], [["a", "", "b", ""], [
    "a",
    "b",
  ], ["a", "b"]]);
  assertThrows(() => T.sed("a"), TypeError, "a replacement");
});

test("types are inferred from end to end", async (dir) => {
  plant(dir, {
    "types.ts": `
      import * as T from "@terrapin/shell";
      const { P, Folds } = T;
      type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends (<X>() => X extends B ? 1 : 2) ? true : false;
      const is = <Want>() => <Got>(_: Got, ..._wrong: Same<Want, Got> extends true ? [] : [never]) => {};
      is<T.Pattern<[number, string, string]>>()(P.seq(P.decimal, ":", P.chars));
      is<T.Pattern<number | string>>()(P.choice(P.decimal, "none"));
      is<T.Pattern<number[]>>()(P.sepBy(P.decimal, ","));
      is<T.Pattern<number | undefined>>()(P.optional(P.decimal));
      is<number | undefined>()(P.parse(P.has(P.decimal), ""));
      is<T.Shell<[number, number]>>()(T.input("f").pipe(T.grep("x"), T.extract(P.decimal), T.sort(), T.limit(1), T.nl()));
      is<T.Shell<string>>()(T.Bytes.input("f").pipe(T.Bytes.decompress(), T.Bytes.lines(), T.$\`sort\`, T.uniqOn((l) => l.length)));
      is<T.Shell<string>>()(T.ls(".").flatMap((path) => T.$\`cat \${path}\`).parallelMap((line) => Promise.resolve(line)));
      is<T.Shell<string>>()(T.yes().pipe(T.Bytes.unlines(), new CompressionStream("gzip"), new TextDecoderStream()));
      is<number | undefined>()(await T.select([1]).fold(Folds.max));
      const { top, by } = await T.select([1]).fold(Folds.all({ top: Folds.max, by: Folds.countBy((n) => n > 0) }));
      is<[number | undefined, Map<boolean, number>]>()([top, by] as [typeof top, typeof by]);
      // @ts-expect-error: grep needs strings.
      T.select([1]).pipe(T.grep("x"));
      // @ts-expect-error: the check itself can fail.
      is<T.Pattern<string>>()(P.decimal);
    `,
  });
  const { code, stderr } = await finish(start(Deno.execPath(), ["check", "-q", "-c", config, `${dir}/types.ts`]));
  assertEquals([code, stderr], [0, ""]);
});
