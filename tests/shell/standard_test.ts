// The Streams standard's rules on readers, iterators, tee and piping. Each scenario runs on a platform stream and on a
// Shell over one, and the two must tell the same story.

import * as T from "@terrapin/shell";
import { assert, assertEquals, delay, fails, test } from "../support.ts";

const outcome = (promise) => promise.then((value) => ({ value }), (error) => ({ error: error?.name ?? error }));
const thrown = (action) => outcome(Promise.resolve().then(() => void action()));

/** A stream that the scenario feeds by hand. */
function fed(wrap, items = []) {
  const source = { cancelled: [] };
  source.stream = wrap(
    new ReadableStream({
      start(controller) {
        source.controller = controller;
        for (const item of items) controller.enqueue(item);
      },
      cancel: (reason) => void source.cancelled.push(reason),
    }, { highWaterMark: 0 }),
  );
  return source;
}

/** Gives a `make` whose Shells come from a callback of `flatMap`, and so have no platform stream at first. */
async function hollowMaker() {
  const sources = await T.select(Array(8).fill()).flatMap(() => [fed((stream) => T.Shell.from(stream).pipe())])
    .toArray();
  return (items = []) => {
    const source = sources.pop();
    for (const item of items) source.controller.enqueue(item);
    return source;
  };
}

function sink(log, fail) {
  return new WritableStream({
    write: (item) => item === fail ? Promise.reject("refused") : void log.push(item),
    close: () => void log.push("closed"),
    abort: (reason) => void log.push(`aborted: ${reason}`),
  });
}

const SCENARIOS = {
  async "a reader locks the stream until it is released"(make) {
    const { stream } = make([1, 2]);
    const reader = stream.getReader();
    const locked = [stream.locked, await thrown(() => stream.getReader()), await outcome(stream.cancel())];
    const first = await reader.read();
    reader.releaseLock();
    const next = stream.getReader();
    return [locked, first, await outcome(reader.read()), await outcome(reader.closed), await next.read()];
  },
  async "reads are answered in order, and then with the end"(make) {
    const { stream, controller } = make();
    const reader = stream.getReader();
    const reads = [reader.read(), reader.read(), reader.read(), reader.closed];
    controller.enqueue(undefined);
    controller.enqueue("b");
    controller.close();
    return await Promise.all(reads);
  },
  async "cancelling a reader ends its pending read, and passes the reason on"(make) {
    const { stream, cancelled } = make();
    const reader = stream.getReader();
    const reading = reader.read();
    await delay(1);
    await reader.cancel("why");
    return [await reading, await reader.closed, cancelled];
  },
  async "an error reaches every read, and closed"(make) {
    const { stream, controller } = make();
    const reader = stream.getReader();
    const reads = [reader.read(), reader.read(), reader.closed].map(outcome);
    controller.error("broken");
    return [await Promise.all(reads), await outcome(reader.read())];
  },
  async "an item that can be awaited is handed over as it is"(make) {
    let awaited = 0;
    const item = { then: (resolve) => resolve(awaited++) };
    const { value } = await make([item]).stream.getReader().read();
    const step = await make([item]).stream.values().next();
    return [value === item, step.value === item, awaited];
  },
  async "return waits for a pending next, and passes its value on"(make) {
    const { stream, controller, cancelled } = make();
    const iterator = stream.values();
    const order = [];
    const calls = [iterator.next(), iterator.return("why"), iterator.next()];
    calls.forEach((call, i) => call.then(() => order.push(i)));
    await delay(1);
    const early = [...order, ...cancelled];
    controller.enqueue("a");
    return [early, await Promise.all(calls), order, cancelled];
  },
  async "an iterator unlocks the stream however it ends"(make) {
    const locks = [];
    for (const end of ["close", "error", "break"]) {
      const { stream, controller } = make([1]);
      const loop = async () => {
        for await (const _ of stream) {
          locks.push(stream.locked);
          if (end === "break") break;
          controller[end]("broken");
        }
      };
      locks.push(await outcome(loop()), stream.locked);
    }
    return locks;
  },
  async "an iterator throws an error once"(make) {
    const { stream, controller } = make();
    const iterator = stream.values();
    const calls = [iterator.next(), iterator.next()].map(outcome);
    controller.error("broken");
    return await Promise.all(calls);
  },
  async "preventCancel leaves the rest"(make) {
    const { stream, cancelled } = make([1, 2]);
    for await (const _ of stream.values({ preventCancel: true })) break;
    return [cancelled, await stream.getReader().read()];
  },
  async "tee cancels the source only when both branches have left, with both reasons"(make) {
    const { stream, cancelled } = make([1]);
    const [left, right] = stream.tee();
    const leaving = left.cancel("left");
    const reader = right.getReader();
    const seen = [stream.locked, await reader.read(), [...cancelled]];
    await Promise.all([leaving, reader.cancel("right")]);
    return [seen, cancelled];
  },
  async "tee gives an error to both branches"(make) {
    const { stream, controller } = make();
    const reads = stream.tee().map((branch) => outcome(branch.getReader().read()));
    controller.error("broken");
    return await Promise.all(reads);
  },
  async "pipeTo closes or aborts the destination, unless told not to"(make) {
    const log = [];
    for (const options of [undefined, { preventClose: true, preventAbort: true }]) {
      for (const end of ["close", "error"]) {
        const { stream, controller } = make([1]);
        const piping = outcome(stream.pipeTo(sink(log), options));
        await delay(1);
        controller[end]("broken");
        log.push(await piping, stream.locked);
      }
    }
    return log;
  },
  async "a failing destination or a signal cancels the source, unless told not to"(make) {
    const log = [];
    for (const preventCancel of [false, true]) {
      const failing = make([1, 2]);
      log.push(await outcome(failing.stream.pipeTo(sink(log, 2), { preventCancel })), failing.cancelled);
      const aborted = make();
      const signal = AbortSignal.abort("stop");
      log.push(await outcome(aborted.stream.pipeTo(sink(log), { preventCancel, signal })), aborted.cancelled);
    }
    return log;
  },
};

for (const [name, scenario] of Object.entries(SCENARIOS)) {
  test(name, async () => {
    const ours = await scenario((items) => fed(T.Shell.from, items));
    assertEquals(ours, await scenario((items) => fed((stream) => stream, items)));
    assertEquals(await scenario(await hollowMaker()), ours);
  });
}

test("cancel ends a waiting for await, and makes any other consumer throw", async () => {
  const consumers = [
    async (shell) => assertEquals(await Array.fromAsync(shell), [1]),
    (shell) => fails(shell.toArray(), TypeError, "cancelled"),
    (shell) => fails(Array.fromAsync(shell.map(String)), TypeError, "cancelled"),
  ];
  for (const consume of consumers) {
    const stuck = T.select([1, 2]).map((n) => n === 1 ? n : new Promise(() => {}));
    const consuming = consume(stuck);
    await delay(1);
    await stuck.cancel();
    await consuming;
  }
});

test("pipeThrough is lazy, unlike the platform's", async () => {
  let calls = 0;
  const piped = T.select([1]).map(() => calls++).pipeThrough(new TransformStream());
  await delay(1);
  assert(calls === 0);
  assertEquals(await piped.toArray(), [0]);
});
