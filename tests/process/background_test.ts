import * as T from "@terrapin/shell";
import { assert, assertEquals, fails, idsIn, isAlive, read, script, stateOf, test, until } from "../support.ts";

const silent = T.$.with({ stdout: "null", stderr: "null" });
const server = (text) => silent`sh -c ${`${text}; exec sleep 1000`}`;

test("a started command runs until the end of its scope, and being stopped is no failure", async () => {
  let started;
  {
    await using child = started = await silent`sleep 1000`.start();
    assert(isAlive(child.pid));
  }
  assertEquals([stateOf(started.pid), await started.exited], [undefined, 143]);
  await started.stop();
  const { stop } = await silent`sh -c 'trap "exit 3" TERM; echo up; sleep 1000 & wait'`.start({ ready: "up" });
  await stop();
});

test("every stage of a started pipeline is stopped", async (cwd) => {
  const first = server("echo $$ >id; echo up").with({ cwd });
  const child = await first.pipe(silent`cat`).with({ lingerMs: Infinity }).start({ ready: "up" });
  const [id] = await idsIn(`${cwd}/id`);
  await child.stop();
  assertEquals([isAlive(id), isAlive(child.pid)], [false, false]);
});

test("ready is a matcher for a line of either output, or a function", async (cwd) => {
  const late = (text) => server(`echo no; sleep 0.1; touch $$; ${text}`).with({ cwd });
  const cases = [
    [late("echo listening on 80"), "on 80"],
    [late("printf 'prompt> '"), "prompt>"],
    [late("printf 'port '; sleep 0.05; printf '80\\r\\n'"), /^port \d+$/],
    [late("echo 42 >&2"), T.P.decimal],
  ];
  await Promise.all(cases.map(async ([command, ready]) => {
    await using child = await command.start({ ready });
    assert(await T.testfile(`${cwd}/${child.pid}`));
  }));
  const polls = [(path) => T.testfile(path), (path) => Deno.statSync(path), (path) => T.$`test -f ${path}`];
  await Promise.all(polls.map(async (poll, i) => {
    await using _ = await late(`touch up${i}`).start({ ready: () => poll(`${cwd}/up${i}`) });
    assert(await T.testfile(`${cwd}/up${i}`));
  }));
  assertEquals(await (await silent`printf up`.start({ ready: /^up$/ })).exited, 0);
});

test("ready also sees a line without its terminal codes, and as a carriage return redraws it", async () => {
  const banner = "  \x1b[32m➜\x1b[39m  \x1b[1mLocal\x1b[22m:   \x1b[36mhttp://localhost:\x1b[1m5173\x1b[22m/\x1b[39m\n";
  const cases = [
    [banner, "Local:"],
    [banner, /localhost:\d+\/$/],
    [banner, "\x1b[1mLocal"],
    ["\x1b[1mname\x1b[0m> ", "name>"],
    ["\x1b]0;title\x07\x1b[33m42\x1b[0m\r\n", T.P.decimal],
    ["building\r\x1b[2Kready\n", /^ready$/],
  ];
  for (const [text, ready] of cases) assertEquals(await (await silent`printf %s ${text}`.start({ ready })).exited, 0);
  await (await server(String.raw`printf 'Local\033[2'; sleep 0.05; printf '2m:'`).start({ ready: "Local:" })).stop();
  const { message } = await fails(silent`printf %s ${`\x1b[2J${banner}`}`.start({ ready: "Network:" }), "never ready");
  assertEquals(message.split("\n").at(-1), "  ➜  Local:   http://localhost:5173/");
});

test("its output is still shown or written, up to its last words", async (dir) => {
  const code = `
    const command = T.$\`sh -c 'trap "echo bye; exit" TERM; echo up; sleep 1000 & wait'\`;
    await using shown = await command.with({ prefix: "web" }).start({ ready: "up" });
    await using written = await command.with({ stdout: { file: "log" } }).start({ ready: "up" });`;
  const { code: status, stdout } = await script(dir, code);
  assertEquals([status, stdout, read(`${dir}/log`)], [0, "[web] up\n[web] bye\n", "up\nbye\n"]);
});

test("a command that ends first, or is not ready in time, fails with its last lines", async (cwd) => {
  const early = await fails(
    silent`sh -c 'echo port taken >&2; exit 2'`.start({ ready: "up" }),
    T.ProcFailed,
    "port taken",
  );
  assertEquals([early.code, early.timedOut], [2, false]);
  await fails(silent`true`.start({ ready: () => new Promise(() => {}) }), "never ready", "exit code 0");
  await fails(silent`no-such-program`.start(), "not found");
  await fails(silent`no-such-program`.pipe(silent`sleep 1000`).start(), "not found");
  const slow = server("echo $$ >id; seq 100; printf unfinished").with({ cwd });
  const late = await fails(
    slow.start({ ready: "up", readyTimeoutMs: 700 }),
    "not ready after 700 ms",
    "100\nunfinished",
  );
  assert(late.timedOut && !late.message.includes("\n50\n") && !isAlive((await idsIn(`${cwd}/id`))[0]));
  await fails(slow.start({ ready: () => Promise.reject(new Error("refused")), readyTimeoutMs: 50 }), "refused");
  await fails(slow.with({ signal: AbortSignal.timeout(50) }).start({ ready: "up" }), "aborted");
  for (const options of [{ ready: 1 }, { readyTimeoutMs: "1" }, { timeout: 1 }]) {
    await fails(slow.start(options), TypeError);
  }
});

test("a failure of its own is thrown at the end of the scope, unless exited was asked for", async () => {
  const ended = async (child) => await until(() => stateOf(child.pid) === undefined) ?? await T.sleep(0.05);
  await fails(
    async () => {
      await using child = await silent`sh -c 'exit 3'`.start();
      await ended(child);
    },
    T.ProcFailed,
    "exit code 3",
  );
  await using asked = await silent`sh -c 'exit 3'`.start();
  assertEquals(await asked.exited, 3);
  await using allowed = await silent`false`.with({ okCodes: [1] }).start();
  await ended(allowed);
  await using slow = await silent`sleep 1000`.with({ timeoutMs: 20 }).start();
  await fails(slow.exited, "timed out");
});

test("a failure that nobody sees is printed at exit", async (dir) => {
  const { code, stderr } = await script(dir, `await T.$\`false\`.start();`);
  assert(code === 1 && stderr.includes("`false` ended with exit code 1"), stderr);
});

test("a forked task is interrupted while it waits for readiness or for the exit", async () => {
  await using _waiting = T.fork(() => silent`sleep 1000`.start({ ready: "up" }));
  await using _watching = T.fork(async () => {
    await using child = await silent`sleep 1000`.start();
    await child.exited;
  });
  await T.sleep(0.1);
});

test("a crash before it is ready is noticed, though a descendant holds the pipe", async (cwd) => {
  const ending = (rest) => silent`sh -c ${rest}`.with({ cwd }).start({ ready: "up", readyTimeoutMs: 20_000 });
  const error = await fails(ending("sleep 1000 & echo $! >id; echo port in use; exit 3"), "never ready", "port in use");
  const [id] = await idsIn(`${cwd}/id`);
  if (isAlive(id)) Deno.kill(id);
  assertEquals([error.code, error.timedOut], [3, false]);
  await using daemon = await ending("(sleep 0.3; echo up) &");
  assertEquals(await daemon.exited, 0);
});
