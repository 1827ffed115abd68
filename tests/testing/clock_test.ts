import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { test } from "./harness.ts";

const now = new Date("2030-01-02T03:04:05Z");
const later = (seconds) => new Date(+now + seconds * 1000);

test("sleep takes no time, and the date and the files' times follow it", async () => {
  const { value } = await rehearse({ now, files: { old: "x", touched: "" } }, async () => {
    const start = T.date();
    const { seconds } = await T.time(() => T.sleep(86400));
    await T.writeTextFile("new", "x");
    await T.touch("touched");
    return [start, seconds, T.date(), ...await Promise.all(["old", "new", "touched"].map((path) => T.datefile(path)))];
  });
  assertEquals(value, [now, 86400, later(86400), now, later(86400), later(86400)]);
});

test("sleepers wake in the order of their times", async () => {
  const naps = fc.array(fc.array(fc.nat(5), { minLength: 1, maxLength: 4 }), { maxLength: 6 });
  const property = fc.asyncProperty(naps, async (tasks) => {
    const woken = [];
    await rehearse({ now }, () =>
      Promise.all(tasks.map(async (task) => {
        for (const seconds of task) await T.sleep(seconds), woken.push(T.date());
      })));
    const due = tasks.flatMap((task) => task.map((_, i) => task.slice(0, i + 1).reduce((a, b) => a + b)));
    assertEquals(woken, due.sort((a, b) => a - b).map(later));
  });
  await fc.assert(property, { seed: 27, numRuns: 50 });
});

test("no timer overtakes work, however long that takes", async () => {
  const world = { now, downloads: { "https://example.com/a": "a" }, commands: { make: "" } };
  const { value } = await rehearse(world, async () => {
    await using _watchdog = T.fork(() => T.sleep(0.001).then(() => T.exit(124)));
    await T.download("https://example.com/a", "a");
    await T.$`make`;
    for (const start = performance.now(); performance.now() - start < 40;) await T.readTextFile("a");
    return T.date();
  });
  assertEquals(value, now);
});

test("a timeout and an abort go by that clock", async () => {
  const { value } = await rehearse({ now, commands: { slow: () => T.sleep(600) } }, async () => {
    const error = await T.$`slow`.with({ timeoutMs: 5000 }).catch((error) => error);
    const stop = new AbortController();
    T.sleep(2).then(() => stop.abort("stopped"));
    return [error.timedOut, await T.sleep(Infinity, { signal: stop.signal }).catch(String), T.date()];
  });
  assertEquals(value, [true, "stopped", later(7)]);
});
