import { P, select } from "@terrapin/shell";
import { assertEquals, assertThrows, test } from "../support.ts";

test("a callback that matching would have to wait for is refused", () => {
  const no = async () => await false;
  const patterns = [
    [P.digit.filter(no), ".filter"],
    [P.digit.filter(() => Promise.reject(new Error("late"))), ".filter"],
    [P.satisfy(no), "P.satisfy"],
    [P.digit.flatMap(no), ".flatMap"],
    [P.lazy(no), "P.lazy"],
    [P.concat(P.digit.map(no)), ".map"],
    [P.plus(P.digit.map(no)), ".map"],
  ];
  for (const [pattern, who] of patterns) {
    for (const run of [P.parse, P.match, P.search]) {
      assertEquals(assertThrows(() => run(pattern, "1"), TypeError, "cannot be async").message.includes(who), true);
    }
  }
  assertEquals(P.parse(P.digit.map(no), "1") instanceof Promise, true);
});

test("every function refuses an extra argument", () => {
  const ARGUMENTS = {
    "satisfy lazy": [() => "a"],
    "count lowerBounded upperBounded within fixed": [1, "a"],
    "bounded": [1, 2, "a"],
    "between": ["(", ")", "a"],
    "sepBy sepBy1 match parse test search": ["a", ","],
  };
  const functions = Object.entries(P).filter(([, value]) => typeof value === "function");
  for (const [name, fn] of functions) {
    const given = Object.entries(ARGUMENTS).find(([names]) => names.split(" ").includes(name))?.[1] ?? ["a"];
    fn(...given);
    assertThrows(() => fn(...given, { ignoreCase: true }), TypeError, `P.${name} `);
  }
  for (const name of ["map", "filter", "flatMap"]) assertThrows(() => P.digit[name](String, {}), TypeError, name);
  assertThrows(() => P.oneOf("a", "b"), TypeError, "one argument");
});

test("a combinator of one argument serves as a callback", async () => {
  const words = ["a", "b"];
  for (const fn of [P.text, P.char, P.oneOf, P.asciiCI, P.pure, P.plus, P.optional, P.has, P.leftmost]) {
    const made = [
      words.map(fn),
      Array.from(words, fn),
      [...words.values().map(fn)],
      await select(words).parallelMap(fn).toArray(),
    ];
    for (const [first] of made) assertEquals(P.parse(first, fn === P.pure ? "" : "a"), "a");
  }
});
