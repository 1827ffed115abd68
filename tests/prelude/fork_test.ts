import * as T from "@terrapin/shell";
import { assertEquals, assertStringIncludes, delay, names, script, test } from "../support.ts";

/** Ends a task's scope while it waits for something foreign, which `work` is given. A wasted interruption would hang. */
async function stopDuring(work) {
  const { promise, resolve } = Promise.withResolvers();
  const waiting = Promise.withResolvers();
  const task = T.fork(() => work(() => (waiting.resolve(), promise)));
  await waiting.promise;
  const disposal = task[Symbol.asyncDispose]();
  await delay(20);
  resolve();
  await disposal;
}

const forEver = () => T.$`sleep 1000`;

test("an interruption that lands in a stream's callback stops the callback's next command", async () => {
  const tasks = [
    (foreign) => T.select([1]).forEach(() => foreign().then(forEver)),
    (foreign) => T.select([1, 2, 3]).parallelMap((n) => n === 1 ? forEver() : foreign().then(forEver)).count(),
    async (foreign) => {
      for await (const _ of T.select([1])) await foreign().then(forEver);
    },
  ];
  for (const task of tasks) await stopDuring(task);
});

test("an interruption reaches every branch of Promise.all", async () => {
  for (const first of [forEver, () => T.sleep(1000), () => T.select([1]).count()]) {
    await stopDuring((foreign) => foreign().then(() => Promise.allSettled([first(), forEver(), T.sleep(1000)])));
  }
  const strays = [(foreign) => foreign().then(forEver), (foreign) => foreign().then(() => T.sleep(1000))];
  for (const stray of strays) {
    let outcome;
    await stopDuring((foreign) => Promise.all([T.sleep(1000), outcome = stray(foreign)]));
    assertEquals(await outcome.catch(() => "stopped"), "stopped");
  }
});

test("whatever has got the interruption can tidy up with commands", async (cwd) => {
  const tidy = (name) => delay(1).then(() => T.$`touch ${name}`.with({ cwd })).then(() => T.select([1]).count());
  await stopDuring(async (foreign) => {
    try {
      for await (const _ of T.select([1])) await foreign().then(forEver).finally(() => tidy("body"));
    } finally {
      await T.select(["a", "b"]).parallelMap(tidy).count();
    }
  });
  await stopDuring((foreign) =>
    T.select(["c", "d"]).parallelMap((name) => foreign().then(forEver).finally(() => tidy(name))).count()
      .finally(() => tidy("e"))
  );
  await stopDuring((foreign) => {
    const branches = ["f", "g"].map((name) => forEver().finally(() => tidy(name)));
    return Promise.allSettled([...branches, foreign()]);
  });
  assertEquals(names(cwd), ["a", "b", "body", "c", "d", "e", "f", "g"]);
});

test("when a body and a disposal both fail, the uncaught error shows both messages", async (dir) => {
  const disposals = [
    [`T.fork(() => Promise.reject(new Error("the task broke")))`, "the task broke"],
    [
      "await T.$`sleep 1000`.start(); Deno.kill(_.pid, 'SIGKILL');" +
      "while (await T.testpath('/proc/' + _.pid)) await T.sleep(0.01); await T.sleep(0.2)",
      "SIGKILL",
    ],
    [
      "T.select({ [Symbol.iterator]: () => ({ next: () => ({}), return: () => JSON.parse('{') }) });" +
      "await _.values({ preventCancel: true }).next()",
      "JSON",
    ],
    ["T.fork(() => T.cd('none'))", '"none"'],
    ["(await T.mkdir('a'), T.cd('a'), [T.pushd('..'), await T.rmdir('a')][0])", "working directory"],
  ];
  for (const [disposable, message] of disposals) {
    const { code, stderr } = await script(
      dir,
      `await using _ = ${disposable}; throw new Error("the body " + "broke");`,
    );
    assertEquals(code, 1);
    for (const part of ["the body broke", "Its disposal failed too", message]) assertStringIncludes(stderr, part);
  }
});
