import * as T from "@terrapin/shell";
import { Machine } from "../../pattern/machine.ts";
import { assertEquals, assertThrows, fc, holds, test } from "../support.ts";
import { build, texts, trees } from "./trees.ts";

const { P } = T;
const MILLION = 1_000_000;
const spaced = P.optional(P.spaces);

/** The parses that a machine finds when it starts to remember after `patience` branches. */
function parsesOf(pattern, text, patience) {
  const machine = new Machine(pattern.root, true, text, patience);
  const values = [];
  for (let found = machine.first(0, true); found; found = machine.another()) values.push(machine.value());
  return values;
}

/** The same for the matches of a search, each as its start, end and value. */
function matchesOf(pattern, text, patience) {
  const machine = new Machine(pattern.root, true, text, patience);
  const matches = [];
  for (let start = 0; start <= text.length;) {
    const found = machine.first(start, false);
    if (found) matches.push([start, machine.end, machine.value()]);
    start = found && machine.end > start ? machine.end : start + (text.codePointAt(start) > 0xffff ? 2 : 1);
  }
  return matches;
}

test("the RegExp, the memoising matcher and plain backtracking agree", async () => {
  await holds([trees, texts, fc.nat(20)], (tree, text, patience) => {
    const pattern = build(tree);
    const [all, found] = [parsesOf(pattern, text, Infinity), matchesOf(pattern, text, Infinity)];
    for (const after of [0, patience]) {
      assertEquals([parsesOf(pattern, text, after), matchesOf(pattern, text, after)], [all, found]);
    }
    assertEquals(P.match(pattern, text), all);
    assertEquals(P.parse(pattern, text), all[0]);
    assertEquals(P.test(pattern, text), all.length > 0);
    assertEquals(P.test(P.invert(pattern), text), all.length === 0);
    assertEquals([P.search(pattern, text), P.parse(P.leftmost(pattern), text)], [found[0]?.[2], found[0]?.[2]]);
    const solid = P.concat(P.once(P.anyChar), pattern);
    assertEquals(T.cut(solid, text), T.cut(P.lazy(() => solid), text));
  }, 6000);
});

test("an astral character of a class is found at the end of a line", async () => {
  const ending = P.seq(" ", P.oneOf("★🙂"));
  const through = (stage) => T.select(["a 🙂"]).pipe(stage).toArray();
  for (const matcher of [P.suffix(ending), P.has(P.seq(ending, P.eof)), / [\u{2605}\u{1f642}]$/u]) {
    assertEquals(await through(T.grep(matcher)), ["a 🙂"]);
  }
  assertEquals(await through(T.sedSuffix(/ [\u{2605}\u{1f642}]/u, "!")), ["a!"]);
  assertEquals(await through(T.sed(P.seq(ending, P.eof), "!")), ["a!"]);
  assertEquals(P.parse(P.suffix(ending), "a 🙂"), [" ", "🙂"]);
});

// With exponential matching, none of these would ever finish.
test("many ways to match nothing are not all tried", async () => {
  const many = (pattern) => [P.count(60, pattern), P.seq(...Array(60).fill(pattern))];
  const ways = [
    ...[spaced, P.within(3, spaced), P.fixed(0, spaced), P.choice("", ""), P.optional(P.star(P.oneOf("")))].flatMap(
      many,
    ),
    ...[P.lazy(() => spaced), P.optional(P.spaces.filter(() => true)), P.pure(0).flatMap(() => spaced)].flatMap(many),
  ];
  for (const way of ways) {
    for (const pattern of [P.seq(way, "x"), P.seq(way, "x").filter(() => true), P.lazy(() => P.seq(way, "x"))]) {
      assertEquals(await T.select(["xy", "xyxxy"]).pipe(T.sed(pattern, "")).toArray(), ["y", "yy"]);
      assertEquals(T.cut(pattern, "xy"), ["", "y"]);
    }
    const tests = [way, P.seq(way, P.eof), P.seq(way, P.choice()), P.prefix(P.seq(way, P.oneOf("")))];
    assertEquals(tests.map((pattern) => P.test(pattern, "y")), [false, false, false, false]);
  }
});

test("no depth of recursion or of nesting overflows the stack", () => {
  const depth = 20_000;
  const text = "(".repeat(depth) + "x";
  const steps = [
    (inner) => P.invert(P.invert(inner)),
    (inner) => inner.filter(() => true),
    (inner) => P.pure(0).flatMap(() => inner),
  ];
  for (const step of steps) {
    const nested = P.lazy(() => P.choice("x", P.skip(P.seq("(", step(nested)))));
    assertEquals([P.test(nested, text), P.test(nested, `${text}y`)], [true, false]);
  }
  const odd = P.lazy(() => P.seq("(", P.invert(odd)));
  assertEquals([P.test(odd, text), P.test(odd, `(${text}`)], [false, true]);
  for (const wrap of [P.invert, P.selfless, (inner) => P.choice(inner, "y"), (inner) => inner.map(String), P.once]) {
    let tall = P.text("x");
    for (let i = 0; i < depth; i++) tall = wrap(tall);
    assertEquals([P.match(tall, "x").length, P.test(P.option(tall), "z"), T.cut(P.seq("-", tall), "-z")], [1, false, [
      "-z",
    ]]);
  }
  const endless = P.lazy(() => P.invert(endless));
  assertThrows(() => P.test(endless, "a"), TypeError, "refers to itself");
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
