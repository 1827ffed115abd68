import * as T from "@terrapin/shell";
import { assert, assertEquals, delay, fails, fc, holds, plant, PRINT_PEAK, printed, sh, test } from "../support.ts";

const through = (items, ...stages) => T.select(items).pipe(...stages).toArray();

test("tail, batch and tally agree with arrays", () =>
  holds([fc.array(fc.constantFrom("a", "b", "c", 1, "1")), fc.nat(6)], async (items, n) => {
    assertEquals(await through(items, T.tail(n)), items.slice(Math.max(0, items.length - n)));
    const batches = await through(items, T.batch(n + 1));
    assertEquals(batches.flat(), items);
    assert(batches.every(({ length }, i) => length === n + 1 || (i === batches.length - 1 && length > 0)));
    const counts = [...Map.groupBy(items, (item) => item)].map(([item, all]) => [item, all.length]);
    assertEquals(await through(items, T.tally()), counts.sort((a, b) => b[1] - a[1]));
  }));

test("tally counts as sort and uniq do", async (dir) => {
  plant(dir, { f: "b\na\nc\na\nb\na\n" });
  const ours = await T.input(`${dir}/f`).pipe(T.tally()).map(([line, count]) => `${count} ${line}\n`).toArray();
  assertEquals(ours.join(""), await sh(dir, "sort f | uniq -c | sort -rn | sed 's/^ *//'"));
});

test("batch gives the items before an error, and runs no callback early", async () => {
  const seen = [];
  const failing = T.select([1, 2, 3, 4]).map((n) => n < 4 ? n : Promise.reject(new Error("four")));
  await fails(failing.pipe(T.batch(2)).forEach((items) => seen.push(items)), "four");
  assertEquals(seen, [[1, 2], [3]]);
  let calls = 0;
  await T.yes().map(() => calls++).pipe(T.batch(3)).first();
  assertEquals(calls, 3);
  await fails(() => T.batch(0), TypeError, "1 or more");
});

test("tail holds little", async (dir) => {
  const code = `await T.yes().take(1e6).map((y) => Array(40).fill(y)).pipe(T.tail(3)).count();`;
  const peak = Number(await printed(dir, code + PRINT_PEAK));
  assert(peak < 250, `${peak} MB`);
});

test("countBy and tally compare keys by content", async () => {
  const cyclic = {};
  cyclic.self = cyclic;
  const keys = [[1, "a"], new Date(5), [1, "a"], { x: [] }, new Date(5), { x: [] }, cyclic, cyclic, ["1", "a"]];
  const expected = [[[1, "a"], 2], [new Date(5), 2], [{ x: [] }, 2], [cyclic, 2], [["1", "a"], 1]];
  assertEquals([...await T.select(keys).fold(T.Folds.countBy((key) => key))], expected);
  assertEquals(await through(keys, T.tally()), expected);
  await fails(T.select([1]).fold(T.Folds.countBy((n) => Promise.resolve(n))), TypeError, "tally()");
});

test("very long lines are told apart, and can be looked up", async () => {
  const lines = Array.from({ length: 600 }, (_, i) => "x".repeat(40_000) + String(i % 300).padStart(3));
  const distinct = lines.slice(0, 300);
  assertEquals(await through(lines, T.nub()), distinct);
  const counts = await T.select([...lines, "short"]).fold(T.Folds.countBy((line) => line));
  assert(counts instanceof Map);
  assertEquals([...counts.keys()], [...distinct, "short"]);
  assertEquals([counts.size, counts.get(lines[7]), counts.get("short"), counts.has(lines[7] + "!")], [
    301,
    2,
    1,
    false,
  ]);
  assertEquals([counts.delete(lines[0]), [...counts][0]], [true, [lines[1], 2]]);
});

test("a comparator that gives NaN is refused", async () => {
  await fails(through(["b", "a"], T.sortBy((a, b) => a - b)), TypeError, "NaN", "sortOn");
  assertEquals(await through([Infinity, 1, Infinity], T.sortBy((a, b) => a - b)), [1, Infinity, Infinity]);
});

test("forEach with concurrency keeps its bound, and is not held up by a slow item", async () => {
  const last = Promise.withResolvers();
  let running = 0, most = 0;
  const result = await T.select([0, 1, 2, 3, 4, 5, 6]).forEach(async (n) => {
    most = Math.max(most, ++running);
    await (n === 0 ? last.promise : delay(1));
    if (n === 6) last.resolve();
    running--;
  }, { concurrency: 3 });
  assertEquals([result, most, running], [undefined, 3, 0]);
  const stopped = (signal) => new Promise((resolve) => signal.addEventListener("abort", resolve));
  const work = (n, signal) => n === 1 ? Promise.reject(new Error("one")) : stopped(signal);
  await fails(T.select([0, 1, 2]).forEach(work, { concurrency: 3 }), "one");
  await fails(T.select([1]).forEach(String, { parallel: 2 }), TypeError, "concurrency");
});
