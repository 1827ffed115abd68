import * as T from "@terrapin/shell";
import { assert, assertEquals, assertThrows, delay, fails, names, plant, test } from "../support.ts";

/** An endless source that records what was asked of it. */
function counter() {
  const state = { made: 0, closed: false };
  const items = (function* () {
    try {
      for (;;) yield state.made++;
    } finally {
      state.closed = true;
    }
  })();
  return { state, shell: T.select(items) };
}

test("the helpers take sync and async callbacks, and keep the order", async () => {
  const result = await T.select([1, 2, 3, 4, 5])
    .map((n) => delay(5 - n).then(() => n * 10))
    .filter((n) => Promise.resolve(n !== 20))
    .flatMap((n) => n === 30 ? T.select([n, n + 1]) : Promise.resolve([n]))
    .drop(1).take(3).toArray();
  assertEquals(result, [30, 31, 40]);
  assertEquals(await T.select([1, 2, 3]).reduce((sum, n) => Promise.resolve(sum + n), 10), 16);
  assertEquals(await T.empty().first(), undefined);
  assertEquals(await T.select([undefined, null, 0]).toArray(), [undefined, null, 0]);
});

test("a Shell is lazy, and can be used only once", async (dir) => {
  const shell = T.input(`${dir}/later.txt`).map((line) => line + "!");
  plant(dir, { "later.txt": "a\n" });
  assertEquals(await shell.toArray(), ["a!"]);
  await fails(() => shell.toArray(), TypeError, "only once");
  await fails(() => T.sh(shell), "only once");
  assertThrows(() => shell.getReader(), TypeError, "only once");
});

test("no callback runs ahead of demand", async (dir) => {
  const stops = {
    take: (shell) => shell.take(1).toArray(),
    first: (shell) => shell.first(),
    limit: (shell) => T.sh(shell.pipe(T.grep(""), T.limit(1))),
    break: (shell) => shell.values().next(),
    reader: (shell) => shell.getReader().read(),
    foreign: (shell) => shell.pipe(new TransformStream()).first(),
  };
  for (const [name, stop] of Object.entries(stops)) {
    plant(dir, { a: "", b: "", c: "" });
    await stop(T.ls(dir).map((path) => T.rm(path).then(() => path)));
    await delay(10);
    assertEquals(names(dir).length, 2, name);
  }
});

test("every way of stopping releases the source before control returns", async () => {
  const stops = {
    async break(shell) {
      for await (const _ of shell) break;
    },
    throw: (shell) => fails(shell.forEach(() => Promise.reject(new Error("mine"))), "mine"),
    limitWhile: (shell) => T.sh(shell.pipe(T.limitWhile((n) => n < 3))),
    paste: (shell) => T.sh(T.paste(shell, ["x"])),
    cat: (shell) => T.cat([1], shell).take(3).count(),
    flatMap: (shell) => T.yes().flatMap(() => shell).take(3).count(),
    single: (shell) => fails(T.single(shell), "more than one"),
    async cancel(shell) {
      const reader = shell.getReader();
      await reader.read();
      await reader.cancel();
    },
    async using(shell) {
      await using scoped = shell.map(String);
      await scoped.getReader().read();
    },
  };
  for (const [name, stop] of Object.entries(stops)) {
    const { state, shell } = counter();
    await stop(shell);
    assert(state.closed, name);
  }
});

test("endless sources end when they are cut short, and let timers run meanwhile", async () => {
  assertEquals(await T.yes().pipe(T.limit(3)).toArray(), ["y", "y", "y"]);
  assertEquals(await T.paste(T.endless(), T.yes()).take(1).toArray(), [[undefined, "y"]]);
  let rang = false;
  setTimeout(() => rang = true, 5);
  await T.sh(T.yes().pipe(T.limitWhile(() => !rang)));
  assert(rang);
});

test("an error comes after all the items before it", async () => {
  function* failing() {
    yield* ["a", "b"];
    throw new Error("late");
  }
  for (const stage of [T.grep(""), new TransformStream()]) {
    const seen = [];
    await fails(T.select(failing()).pipe(stage).forEach((item) => seen.push(item)), "late");
    assertEquals(seen, ["a", "b"]);
  }
});

test("wrong arguments say what to write", async () => {
  assertThrows(() => T.grep("x", T.yes()), TypeError, ".pipe");
  assertThrows(() => T.yes().pipe(T.sort), TypeError, "call it");
  assertThrows(() => T.limit(-1), TypeError, "whole number");
  assertThrows(() => T.grep("x", { invers: true }), TypeError, "invert");
  assertThrows(() => T.input(undefined), TypeError, "a path");
  await fails(T.stdout(42), TypeError, "a source");
  await fails(T.strict([{}]), TypeError, "view");
  await fails(T.select([1]).pipe(T.grep("1")).toArray(), TypeError, ".map");
  await fails(T.single([]), "none");
});
