// Holds rehearsals against the real world: they agree with it, and leave it alone.

import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { CALLS, TREE } from "../scopes/effects.ts";
import { grow, perform, programs, said, seenFromInside, trees } from "../scopes/programs.ts";
import { snapshot } from "../scopes/snapshot.ts";
import { trapOutside } from "./harness.ts";
import {
  assert,
  assertEquals,
  assertMatch,
  config,
  fails,
  finish,
  holds,
  ONCE,
  plant,
  read,
  root,
  script,
  sh,
  start,
  test,
} from "../support.ts";

test("from lies beneath the files, and is only read", async (dir) => {
  plant(dir, {
    secret: "s",
    "site/a": "a\n",
    "site/d/b": "b",
    "site/over": { link: "a" },
    "site/out": { link: "../secret" },
  });
  plant(dir, { alias: { link: "site" }, "site/abs": { link: `${dir}/secret` } });
  await sh(dir, "mkfifo site/fifo");
  const before = snapshot(dir, { times: true });
  for (const from of [`${dir}/site`, new URL(`file://${dir}/alias`), "site/"]) {
    const { files } = await T.within(
      { cwd: dir },
      () =>
        rehearse({ from, files: { over: "new", "d/c": "c" } }, async () => {
          await T.append("a", ["more"]);
          await T.mv("d", "e");
          for (const link of ["out", "abs"]) await fails(T.readTextFile(link), "no such file");
          await fails(T.readTextFile("fifo"), "opens no FIFO");
        }),
    );
    const links = { abs: { link: `${dir}/secret` }, out: { link: "../secret" } };
    assertEquals(files, { a: "a\nmore\n", "e/b": "b", "e/c": "c", over: "new", ...links });
  }
  assertEquals(snapshot(dir, { times: true }), before);
  await fails(rehearse({ from: `${dir}/missing` }, () => {}), "Cannot rehearse from", "no such file");
  await fails(rehearse({ from: `${dir}/secret` }, () => {}), "Cannot rehearse from", "not a directory");
});

test("a real file that the script is reading is closed when the rehearsal ends", async (dir) => {
  plant(dir, { big: "line\n".repeat(100_000) });
  await fails(rehearse({ from: dir }, () => T.input("big").forEach(() => T.$`unanswered`)), "no answer");
});

test("random programs do in a rehearsal what they do for real", async (scratch) => {
  let count = 0;
  // Under --allow-all alone, `file/..` is an error. A rehearsal goes by what narrower flags do.
  const isPlain = (part) => !/[^."]\/\.\./.test(JSON.stringify(part));
  await holds([trees, programs].map((lists) => lists.map((list) => list.filter(isPlain))), async (tree, program) => {
    const from = `${scratch}/${count++}`;
    const cwd = grow(from, tree).slice(from.length);
    const runIn = (top) =>
      T.within({ cwd: top + cwd }, async () => {
        const outcomes = [];
        for (const step of program) outcomes.push(await perform(step));
        return JSON.parse(
          JSON.stringify([outcomes, await seenFromInside(top)]).replaceAll(top.replace(/[0-9a-f]{16}/, "X"), "TOP")
            .replaceAll(top, "TOP"),
        );
      });
    const { value } = await rehearse({ from }, () => runIn("/project"));
    await said(async () => assertEquals(value, await runIn(from)));
  }, 15);
});

test("a failing answer gives the error that a real program does", async () => {
  const line = "echo out; echo err >&2; exit 3";
  const failure = () =>
    T.$`sh -c ${line}`.with({ quiet: true }).text().catch((error) => [error.constructor, error.message, { ...error }]);
  const { value } = await rehearse({ commands: { sh: { stdout: "out\n", stderr: "err\n", code: 3 } } }, failure);
  assertEquals(value, await failure());
});

test("every export with an effect has it in the rehearsal, and makes no call of Deno's", async () => {
  const touch = ({ argv }) => T.touch(argv.at(-1).split(" ").at(-1));
  const commands = {
    touch,
    "sh -c touch": touch,
    echo: ({ argv }) => `${argv[1]}\n`,
    "xargs touch": () => T.touch("made"),
  };
  const url = "https://example.com/";
  const world = { files: TREE, commands, downloads: { [url]: "downloaded" }, now: new Date() };
  const state = async () => JSON.stringify([await seenFromInside("/project"), await T.ls("/tmp").count()]);
  const untouched = (await rehearse(world, state)).value;
  using trap = trapOutside();
  for (const [name, call] of Object.entries(CALLS)) {
    const command = name === "$ made outside" && T.$`touch made`;
    const { value, code } = await rehearse(world, async () => {
      using file = await T.appendonly("f");
      await using stream = T.select(["f"]).map(T.rm);
      await call({ file, url, tmp: "/tmp", stream, command });
      return await state();
    });
    assertEquals([code, trap.touched], [0, []], name);
    assert(value !== untouched, `no effect: ${name}`);
  }
});

test("a rehearsal leaves the script around it as it was", async (dir) => {
  const code = `import { rehearse } from "@terrapin/shell/testing";
    const { code } = await rehearse({}, () => {
      T.exportEnv("SET", "1");
      T.cd("/tmp");
      T.$\`never run\`;
      setTimeout(() => T.die("too late"));
      T.exit(3);
    });
    await T.sleep(0.01);
    T.echo([code, T.need("SET"), T.pwd(), await T.readline()].join());
    T.die("for real");`;
  const ended = await script(dir, code, { stdin: "typed\n" });
  assertEquals([ended.code, ended.stdout, ended.stderr], [1, `3,,${dir},typed\n`, "for real\n"]);
});

test("a script that polls in vain is stopped", async () => {
  const poll = async () => {
    for (;;) await T.sleep(1);
  };
  await fails(rehearse({}, poll), "seems never to end");
}, ONCE);

/** The arguments that run the tests which need no permission. From one file, they load the library only once. */
async function otherTests(dir, ...flags) {
  const others = T.glob("tests/testing/*_test.ts", { root }).filter((path) => path !== import.meta.filename);
  await T.output(`${dir}/all_test.js`, others.map((path) => `import ${JSON.stringify(`file://${path}`)};`));
  return ["test", "--no-check", "-c", config, ...flags, `${dir}/all_test.js`];
}

test("the other tests of rehearsals pass with no flags", async (dir) => {
  const { code, stdout } = await finish(start(Deno.execPath(), await otherTests(dir), { env: { NO_COLOR: "1" } }));
  assertEquals(code, 0, stdout);
  assertMatch(stdout, /ok \| \d\d+ passed/);
}, ONCE);

test("under -A, the system sees no call that changes a file, starts a program or opens a socket", async (dir) => {
  const calls =
    "execve,connect,chdir,mkdir,mkdirat,rename,renameat,renameat2,unlink,unlinkat,symlink,symlinkat,openat,statx";
  const traced = await finish(
    start("strace", [
      "-f",
      "--seccomp-bpf",
      "-o",
      `${dir}/trace`,
      "-e",
      calls,
      Deno.execPath(),
      ...await otherTests(dir, "-A"),
    ], { cwd: dir }),
  );
  assertEquals(traced.code, 0, traced.stdout + traced.stderr);
  const lines = read(`${dir}/trace`).split("\n");
  const { denoDir } = await T.$`${Deno.execPath()} info --json`.json();
  const isEffect = (line) =>
    /^\d+ +(?!openat|statx)\w+\(|O_(WRONLY|RDWR)|"\/project\b/.test(line) && !line.includes(denoDir);
  assertMatch(lines.filter(isEffect).join("\n"), /^\d+ +execve\(.*$/);
}, { ignore: ONCE.ignore || !await T.which("strace") });
