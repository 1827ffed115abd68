// A scope follows the code however it is called back, and what is made in one keeps it.

import { AsyncLocalStorage } from "node:async_hooks";
import * as T from "@terrapin/shell";
import { assertEquals, delay, plant, script, survey, test } from "../support.ts";

const where = () => T.pwd();
const calling = (start) => new Promise((resolve) => start(() => resolve(where())));
const mapped = () => T.select([1]).map(() => delay(1)).map(where);
const transforming = () => new TransformStream({ transform: (_, out) => out.enqueue(where()) });
async function written(stream) {
  let seen;
  await stream.pipeTo(new WritableStream({ write: (item) => void (seen = item) }));
  return seen;
}

/** Each gives the working directory that its callback saw. `early` was made just before the scope. */
const WAYS = {
  map: () => mapped().first(),
  flatMap: () => T.select([1]).flatMap(mapped).first(),
  stage: () => calling((call) => T.select([1]).pipe(T.sortOn(call)).count()),
  parallelMap: () => T.select([1]).parallelMap(() => delay(1).then(where)).first(),
  forEach: () => calling((call) => T.select([1]).forEach(call, { concurrency: 2 })),
  fork: () => T.wait(T.fork(() => delay(1).then(where))),
  timer: () => calling((call) => setTimeout(call, 1)),
  microtask: () => calling(queueMicrotask),
  feed: () => T.inproc("cat", [], { stdin: mapped() }).first(),
  disposal: () => calling((call) => T.Temp.bracket(() => 1, call, () => delay(1))),
  "await using": () =>
    calling(async (call) => {
      await using _ = { [Symbol.asyncDispose]: () => delay(1).then(call) };
    }),
  "a readiness check": async () => {
    let seen;
    await using _ = await T.$`sleep 100`.start({ ready: () => Boolean(seen = where()) });
    return seen;
  },
  "a filter of cptree": async () => {
    let seen;
    await T.cptree("tree", "copy", { filter: () => Boolean(seen = where()) });
    return seen;
  },
  "a bound listener": () =>
    calling((call) => {
      const timer = setTimeout(() => {}, 1e6);
      AbortSignal.timeout(1).addEventListener("abort", AsyncLocalStorage.bind(() => (clearTimeout(timer), call())));
    }),
  "a bound handler": async () => {
    const handler = AsyncLocalStorage.bind(() => new Response(where()));
    await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
    return await (await fetch(`http://127.0.0.1:${server.addr.port}`)).text();
  },
  "a foreign source": () => T.select(new ReadableStream({ pull: (out) => out.enqueue(where()) })).first(),
  "a foreign stage": () => T.select([1]).pipe(transforming()).first(),
  "a foreign sink": () => calling((write) => T.select([1]).pipeTo(new WritableStream({ write }))),
  "an early stream": (early) => early.first(),
  "an early stream's iterator": async (early) => (await Array.fromAsync(early))[0],
  "an early stream's reader": async (early) => (await early.getReader().read()).value,
  "an early stream's pipe": written,
};

test("parallel scopes each reach every kind of callback", async (dir) => {
  plant(dir, { "a/tree/f": "", "b/tree/f": "" });
  for (const [name, way] of Object.entries(WAYS)) {
    const folders = [`${dir}/a`, `${dir}/b`];
    const seen = await Promise.all(folders.map(async (cwd) => {
      await using early = mapped();
      return await T.within({ cwd }, () => way(early));
    }));
    assertEquals(seen, folders, name);
  }
  await delay(5);
});

test("what is made in a scope keeps its folder and variables", async (dir) => {
  plant(dir, { "a/f": "inner\n", "b/f": "other\n" });
  const made = await T.within({ cwd: `${dir}/a`, env: { WHO: "a" } }, () => ({
    sources: [T.input("f"), T.glob("*"), T.$`sh -c 'cat f; echo $WHO'`, T.select([1]).map(() => T.need("WHO"))],
  }));
  const seen = await T.within({ cwd: `${dir}/b`, env: { WHO: "b" } }, () => T.cat(...made.sources).toArray());
  assertEquals(seen, ["inner", "f", "inner", "a", "a"]);
});

test("what is made in a dry run stays dry, and no inner scope turns it off", async (dir) => {
  const files = { a: "", b: "", c: "", d: "", e: "", f: "", g: "" };
  plant(dir, files);
  const { stderr } = await script(
    dir,
    `const early = T.select(["f"]).map((path) => T.rm(path).then(() => new Uint8Array()));
    const made = await T.within({ dryRun: true }, async () => {
      await new Response(early).text();
      await T.within({ dryRun: false }, () => T.step("g", () => T.rm("g")));
      return [T.$\`rm a\`, T.select(["b"]).map(T.rm), T.limitWhile(T.rm), T.parallel([() => T.rm("e")])];
    });
    await made[0];
    await made[1].pipeTo(new WritableStream());
    await Array.fromAsync(ReadableStream.from(["c"]).pipeThrough(made[2]));
    await made[0].with({ quiet: true }).pipe(T.$\`rm d\`);
    await T.within({}, () => T.sh(made[3]));`,
  );
  assertEquals(survey(dir), files);
  assertEquals(stderr.match(/\brm .*/g), ["rm f", "rm g", "rm a", "rm b", "rm c", "rm a | rm d", "rm e"]);
});
