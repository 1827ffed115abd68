import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { said } from "../scopes/programs.ts";
import { assertEquals, assertThrows, encode, fails, plant, script, survey, test } from "../support.ts";

const { $ } = T;
const never = () => new Promise(() => {});
const shout = ({ stdin }) => stdin.toUpperCase();

/** The lines of a dry run in a folder, without the folder's own path. */
async function preview(cwd, work) {
  const lines = await said(() => T.within({ cwd, dryRun: true }, work));
  return lines.map((line) =>
    line.replace(`(cd ${cwd} && `, "(").replaceAll(`(cd ${cwd} && `, "(").replaceAll(`${cwd}/`, "")
  );
}

test("an answer gives what the program that it stands for gives, however that is run", async (dir) => {
  const program = (code) => $`sh -c ${`printf 'a\nb\n'; printf 'e\n' >&2; exit ${code}`}`;
  const ways = [
    (command) => command.text(),
    (command) => command.bytes(),
    (command) => command.result(),
    (command) => command.lines().toArray(),
    (command) => command.lines().first(),
    (command) => command.with({ stdout: "null" }).code(),
    (command) => command.with({ stdout: "null", okCodes: [3] }).ok(),
    (command) => command.with({ stderr: "stdout" }).result().then(({ stdout }) => stdout.split("\n").sort()),
    (command) => command.pipe($`tr a-z A-Z`.with({ pretend: shout })).text(),
    (command) => command.pipe($`tr a-z A-Z`.with({ harmless: true })).text(),
    (command) => command.to("to").then(() => T.readTextFile("to")),
    (command) => command.to("to", { append: true }).then(() => T.readTextFile("to")),
    (command) => command.with({ stdout: { file: "o" }, stderr: { file: "e" } }).code().then(() => T.readTextFile("e")),
    (command) => T.output("sunk", command).then(() => T.readTextFile("sunk")),
    (command) => command.with({ signal: AbortSignal.abort() }).text(),
    (command) => command.with({ cwd: "missing" }).text(),
    (command) => command.with({ stdout: "null" }).start().then((started) => started.exited),
    (command) => command.with({ stdout: "null" }).start({ ready: "never" }).catch((error) => [error.name, error.code]),
  ];
  const outcomes = async () => {
    const found = [];
    for (const code of [0, 3]) {
      const command = program(code).with({ quiet: true, pretend: { stdout: "a\nb\n", stderr: encode("e\n"), code } });
      for (const way of ways) {
        found.push(await way(command).catch((error) => [error.name, error.message, { ...error }]));
      }
    }
    return found;
  };
  let pretended;
  await preview(dir, async () => pretended = await outcomes());
  assertEquals(survey(dir), {});
  assertEquals(pretended, await T.within({ cwd: dir }, outcomes));
});

test("an answer is shown like real output, needs no permission, and is reported once", async (dir) => {
  const code = `
    await T.within({ dryRun: true }, async () => {
      await T.$\`a\`.with({ pretend: { stdout: "out\\n", stderr: "err\\n" }, echo: true });
      await T.$\`b\`.with({ pretend: "one\\ntwo", prefix: "p" });
      T.echo(await T.$\`c\`.with({ pretend: "tee\\n", stdout: "tee" }).text());
      T.echo(await T.shell("d; e", { pretend: ({ argv }) => ({ stdout: argv + "\\n", code: 130 }) }));
    });`;
  const { stdout, stderr } = await script(dir, code, { flags: [] });
  assertEquals([stdout, stderr], [
    "out\n[p] one\n[p] two\ntee\ntee\nsh,-c,d; e\n130\n",
    "a\nerr\nb\nc\nsh -c 'd; e'\n",
  ]);
});

test("an answer's function gets the call, and what it makes is known", async (dir) => {
  plant(dir, { "app/": "" });
  const lines = await preview(dir, async () => {
    const token = T.secret("pretended-token");
    async function build(call) {
      const env = { A: "scope", B: "pretended-token" };
      assertEquals(call, { argv: ["build", "pretended-token"], cwd: `${dir}/app`, env, stdin: "in" });
      await T.mkdir("dist");
      await T.output("dist/app.js", [T.need("A")]);
      await T.cd("dist");
      await $`true`.with({ pretend: "" });
    }
    const options = { cwd: "app", env: { B: token, C: undefined }, stdin: "in", pretend: build };
    await T.within({ env: { A: "scope" } }, () => $`build ${token}`.with(options));
    assertEquals(await T.readTextFile("app/dist/app.js"), "scope\n");
    await fails(T.rm("app/dist/other.js"), Deno.errors.NotFound);
  });
  assertEquals(lines.filter((line) => !line.startsWith("warning:")), [
    `printf %s in | (cd app && env -u C -- A=scope B='***' build '***')`,
  ]);
  assertEquals(survey(dir), { "app/": "" });
});

test("a pretended stage answers for the skipped ones before it", async (dir) => {
  const safe = $.with({ harmless: true });
  const lines = await preview(dir, async () => {
    assertEquals(await $`touch a`.pipe(safe`cat`).pipe($`sort`).with({ pretend: "x" }).text(), "x");
    assertEquals(await safe`echo y`.pipe($`sort`).with({ pretend: shout }).text(), "Y");
    assertEquals(await $`sort`.with({ stdin: $`touch b`, pretend: () => "z" }).text(), "z");
    await fails($`touch c`.pipe($`sort`).with({ pretend: shout }).text(), T.DryRunStopped, "touch c", "pretend");
    await fails($`cat`.with({ pretend: "" }).pipe($`sort`).text(), T.DryRunStopped);
  });
  assertEquals(lines, ["(touch a) | (cat) | (sort)", "(echo y) | (sort)", "(touch b) | (sort)", "(touch c) | (sort)"]);
  assertEquals(survey(dir), {});
});

test("a stand-in can be stopped, and waits for no input without end", async (dir) => {
  await preview(dir, async () => {
    const error = await fails($`true`.with({ pretend: never, timeoutMs: 5 }).text(), T.ProcFailed);
    assertEquals([error.timedOut, error.signal], [true, "SIGTERM"]);
    await using server = await $`true`.with({ pretend: never }).start();
    await server.stop();
    await using _polled = await $`true`.with({ pretend: "" }).start({ ready: () => false });
    await using _seen = await $`true`.with({ pretend: "up\n", stdout: "null" }).start({ ready: "up" });

    const endless = () => T.endless().map(() => new Uint8Array(1 << 20));
    assertEquals(await $`true`.with({ pretend: "x", stdin: endless() }).text(), "x");
    await fails($`true`.with({ pretend: shout, stdin: endless() }).text(), RangeError, "16 MiB");
    assertEquals(await $`true`.with({ pretend: "x", stdin: new ReadableStream() }).text(), "x");
  });
});

test("a bad answer is refused, and an error of its function goes on", async (dir) => {
  for (
    const pretend of [1, null, ["a"], encode("a"), { code: 256 }, { stdout: 1 }, { exitCode: 1 }, Promise.resolve("")]
  ) {
    assertThrows(() => $.with({ pretend }), TypeError, "pretend");
  }
  await preview(dir, async () => {
    await fails($`true`.with({ pretend: () => 1 }).text(), TypeError, "`true`");
    await fails($`true`.with({ pretend: () => Promise.reject(new URIError()) }).ok(), URIError);
  });
});

test("a rehearsal ignores pretend, and gives its stdin only to a command that asks for it", async () => {
  const world = { stdin: "typed\n", commands: { tr: shout, serve: "", curl: [...Array(30).fill({ code: 7 }), ""] } };
  const { stdout, stderr } = await rehearse(world, async () => {
    await $`tr`.with({ pretend: "ignored" });
    await $`tr`.with({ stdin: T.INHERIT });
    await using _server = await $`serve`.start({ ready: () => $`curl` });
    await T.mkdir("sub");
    await T.within({ cwd: "sub", dryRun: true }, () => $`unlisted`);
  });
  assertEquals([stdout, stderr], ["TYPED\n", "(cd sub && unlisted)\n"]);
});
