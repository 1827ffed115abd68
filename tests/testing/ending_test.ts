import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { test } from "./harness.ts";

test("exit and die set the code, and any other error rejects", async () => {
  const ended = async (work) => (({ value, code, stderr }) => [value, code, stderr])(await rehearse({}, work));
  assertEquals(await ended(() => T.exit(3)), [undefined, 3, ""]);
  assertEquals(await ended(() => T.exit()), [undefined, 0, ""]);
  assertEquals(await ended(() => (T.secret("hunter2"), T.die("bad hunter2"))), [undefined, 1, "bad ***\n"]);
  const error = new RangeError("own");
  assert(await assertRejects(() => rehearse({}, () => Promise.reject(error))) === error);
});

test("nothing shows of what runs after exit, as in a real script", async () => {
  let answered = 0;
  const result = await rehearse({ commands: { make: () => void answered++ } }, async () => {
    T.echo("before");
    try {
      T.exit(2);
    } catch {
      await T.writeTextFile("caught", "");
      await T.$`make`;
    } finally {
      T.echo("after");
    }
  });
  assertEquals(result, { value: undefined, code: 2, stdout: "before\n", stderr: "", commands: [], files: {} });
  assertEquals(answered, 0);
});

test("a loop that catches exit and goes on comes to a stop", async () => {
  for (const wait of [() => T.readline(), () => T.sleep(1), () => T.$`make`]) {
    const { code } = await rehearse({ commands: { make: "" } }, async () => {
      for (;;) await wait().then(() => T.exit(4)).catch(() => {});
    });
    assertEquals(code, 4);
  }
});

test("die runs finally blocks and can be caught, as in a real script", async () => {
  const { code, files } = await rehearse({}, async () => {
    await Promise.try(() => T.die("first")).catch(() => T.writeTextFile("caught", ""));
    await Promise.try(() => T.die("second")).finally(() => T.writeTextFile("finally", ""));
  });
  assertEquals([code, files], [1, { caught: "", finally: "" }]);
});

test("exit and die end the rehearsal from a task, a callback or a timer", async () => {
  const forEver = () => T.sleep(Infinity);
  const places = {
    stream: (end) => T.select([1]).map(end).toArray(),
    parallel: (end) => T.select([1, 2]).forEach(() => end(), { concurrency: 2 }),
    task: (end) => T.wait(T.fork(() => end())),
    answer: () => T.$`make`,
    edit: (end) => T.update(() => end(), "f"),
    timer: (end) => (setTimeout(end), forEver()),
    unawaited: (end) => (T.sleep(1).then(end), forEver()),
  };
  for (const [name, place] of Object.entries(places)) {
    for (const [end, code, stderr] of [[() => T.exit(5), 5, ""], [() => T.die("no"), 1, "no\n"]]) {
      const result = await rehearse({ files: { f: "" }, commands: { make: end } }, () => place(end));
      assertEquals([result.code, result.stderr, result.files], [code, stderr, { f: "" }], name);
    }
  }
});

test("exit prints what was gathered, and stops the steps", async () => {
  const lines = () => T.select([1, 2]).map((n) => n === 2 ? T.exit(1) : n);
  const { stdout, stderr } = await rehearse({}, () => T.step("Work", () => T.stdout(lines(), { buffered: true })));
  assertEquals([stdout, stderr], ["1\n", "Work ...\nWork: stopped after 0.0s\n"]);
});

test("a failure that nobody waits for is reported as it is for real", async () => {
  const starts = [() => T.fork(() => T.rm("missing")), () => T.$`make`.start()];
  for (const start of starts) {
    const { code, stderr } = await rehearse({ commands: { make: { code: 2 } } }, async () => {
      await start();
      await T.sleep(1);
    });
    assertEquals(code, 1);
    assertMatch(stderr, /^error: .* failed/);
  }
});
