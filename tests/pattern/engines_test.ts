import * as T from "@terrapin/shell";
import { assertEquals, assertThrows, holds, test } from "../support.ts";
import { build, texts, trees } from "./trees.ts";

const { P } = T;
const MILLION = 1_000_000;

test("the RegExp, the memoising matcher and plain backtracking agree", async () => {
  await holds([trees, texts], (tree, text) => {
    const pattern = build(tree);
    // P.match always uses the matcher, and behind P.lazy that has no memo.
    const plain = P.lazy(() => pattern);
    const all = P.match(plain, text);
    assertEquals(P.match(pattern, text), all);
    assertEquals(P.parse(pattern, text), all[0]);
    assertEquals(P.test(pattern, text), all.length > 0);
    assertEquals(P.search(pattern, text), P.search(plain, text));
    const solid = P.concat(P.once(P.anyChar), pattern);
    assertEquals(T.cut(solid, text), T.cut(P.lazy(() => solid), text));
  }, 4000);
});

// With quadratic or exponential matching, none of these would ever finish.
test("a first parse of a million characters finishes, and overflows no stack", async () => {
  const [digits, as] = ["1".repeat(MILLION), "a".repeat(MILLION)];
  const number = P.has(P.seq(P.plus(P.digit), "x"));
  assertEquals([P.test(number, digits), P.test(number, `x${digits}`), P.test(number, `${digits}x`)], [
    false,
    false,
    true,
  ]);
  assertEquals(P.search(P.seq(P.plus(P.digit), "x"), `x${digits}`), undefined);
  const ambiguous = P.seq(P.many(P.choice("a", "aa")), "b");
  assertEquals([P.test(ambiguous, as), P.test(ambiguous, `${as}cb`)], [false, false]);
  assertEquals(P.parse(ambiguous, `${as}b`)[0].length, MILLION);
  assertEquals(P.test(P.concat(P.chars, P.chars, P.chars, "b", P.digit), `b${as}`), false);
  assertEquals(T.cut(P.choice(",", ";"), "a,".repeat(499_999) + "a").length, 500_000);
  assertEquals(await T.select([`x${digits}`]).pipe(T.sed(P.concat(P.plus(P.digit), "x"))).first(), `x${digits}`);
});

test("a map callback runs only for the parse that is delivered", () => {
  for (const wrap of [(pattern) => pattern, (pattern) => P.many(P.choice(pattern, "?"))]) {
    const seen = [];
    const pattern = P.seq(wrap(P.plus(P.digit).map((digits) => seen.push(digits))), "3x");
    P.test(pattern, "123x");
    P.parse(pattern, "123y");
    assertEquals(seen, []);
    P.parse(pattern, "123x");
    assertEquals(seen, ["12"]);
  }
});

test("repeating or cutting on a pattern that can match nothing ends, or is refused", () => {
  assertThrows(() => P.many(P.option("a")), TypeError, "never end");
  assertEquals(P.match(P.many(P.lazy(() => P.option("a"))), "aa"), [["a", "a"]]);
  assertThrows(() => T.cut(P.spaces, "a b"), TypeError, "empty string");
  assertThrows(() => T.sed(P.star(P.digit)), TypeError, "empty string");
  const left = P.lazy(() => P.choice(P.concat(left, "a"), "a"));
  assertThrows(() => P.test(left, "aa"), TypeError, "refers to itself");
});
