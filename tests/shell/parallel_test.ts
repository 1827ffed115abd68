import * as T from "@terrapin/shell";
import { assert, assertEquals, delay, fails, fc, holds, test } from "../support.ts";

test("parallelMap gives every result, in order, within its bound", async () => {
  await holds(
    [fc.array(fc.nat(3), { maxLength: 12 }), fc.integer({ min: 1, max: 5 }), fc.boolean()],
    async (waits, concurrency, ordered) => {
      let [running, most] = [0, 0];
      const results = await T.select([...waits.keys()]).parallelMap(async (i) => {
        most = Math.max(most, ++running);
        await delay(waits[i]);
        running--;
        return i;
      }, { concurrency, ordered }).toArray();
      assertEquals(ordered ? results : results.sort((a, b) => a - b), [...waits.keys()]);
      assertEquals(most, Math.min(concurrency, waits.length));
    },
    40,
  );
});

test("results pile up neither behind a slow consumer nor behind one slow item", async () => {
  let started = 0;
  await using idle = T.endless().parallelMap(() => started++, { concurrency: 3 });
  await idle.getReader().read();
  await delay(30);
  assert(started <= 3, `${started} started`);

  started = 0;
  const first = await T.endless().parallelMap(async () => {
    if (started++ === 0) await delay(50);
    return started;
  }, { concurrency: 3 }).first();
  assertEquals(first, 3);
});

test("the first failure aborts the rest, and waits for them", async () => {
  let tidied = false;
  const patient = async (signal) => {
    await T.sleep(100, { signal }).catch(() => delay(20));
    tidied = true;
  };
  const never = () => assert(false);
  await fails(
    T.sh(T.parallel([patient, () => Promise.reject(new Error("first")), never], { concurrency: 2 })),
    "first",
  );
  assert(tidied);
});

test("unordered results come as they finish", async () => {
  const gate = Promise.withResolvers();
  const results = T.parallel([() => gate.promise, () => "quick"], { ordered: false }).map((
    result,
  ) => (gate.resolve("slow"), result));
  assertEquals(await results.toArray(), ["quick", "slow"]);
});

test("the results before a callback that throws at once are still given, and no later item starts", async () => {
  const [started, given] = [[], []];
  const parsed = T.select(["1", "2", "x", "4"]).parallelMap((text) => (started.push(text), JSON.parse(text)));
  await fails(parsed.forEach((value) => given.push(value)), SyntaxError);
  assertEquals([started, given], [["1", "2", "x"], [1, 2]]);
});
