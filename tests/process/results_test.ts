import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertStringIncludes,
  decode,
  encode,
  fails,
  latin1,
  plant,
  printed,
  script,
  test,
  utf16,
} from "../support.ts";

const SCRIPT = 'printf "out $1\\nlast"; echo err >&2; exit 3';

/** The three ways to name one command, with the names of each way's functions. */
const FORMS = [
  { run: "proc", stream: "inproc", args: (text, options) => ["sh", ["-c", text, "sh", "a b"], options] },
  { run: "shell", stream: "inshell", args: (text, options) => [text, { args: ["a b"], ...options }] },
  {
    run: "system",
    stream: "stream",
    args: (text, options) => [{ command: "sh", args: ["-c", text, "sh", "a b"], ...options }],
  },
];

test("all 17 functions work on lines and on bytes", async () => {
  for (const [level, as] of [[T, String], [T.Bytes, encode]]) {
    const joined = (items) => level === T ? items.join("\n") : items.map(decode).join("");
    for (const { run, stream, args } of FORMS) {
      assertEquals(await level[run](...args("exit 3")), 3);
      const captured = { code: 3, signal: null, stdout: as("out a b\nlast") };
      assertEquals(await level[`${run}Strict`](...args(SCRIPT, { quiet: true })), captured);
      assertEquals(await level[`${run}StrictWithErr`](...args(SCRIPT)), { ...captured, stderr: as("err\n") });
      const items = [];
      await fails(
        level[stream](...args(SCRIPT, { quiet: true })).forEach((item) => items.push(item)),
        "exit code 3",
        "err",
      );
      assertEquals(joined(items), "out a b\nlast");
      const tagged = Object.groupBy(
        await level[`${stream}WithErr`](...args(SCRIPT, { okCodes: [3] })).toArray(),
        ({ from }) => from,
      );
      assertEquals(joined(tagged.stdout.map(({ value }) => value)), "out a b\nlast");
      assertEquals(joined(tagged.stderr.map(({ value }) => value)).trim(), "err");
    }
    assertEquals([await level.procs("true"), await level.shells("true")], [undefined, undefined]);
    await fails(level.procs("false"), T.ProcFailed);
    await fails(level.shells("false"), T.ShellFailed);
  }
});

test("an error has the same facts in its fields and its message", async () => {
  const noisy = "head -c 20000 /dev/zero | tr '\\0' x >&2; echo why >&2; exit 2";
  const error = await fails(T.procs("sh", ["-c", noisy], { quiet: true }), "sh -c", "exit code 2", "why");
  const { name, command, args, code, signal, timedOut, stderr } = error;
  assertEquals([name, command, args, code, signal, timedOut], ["ProcFailed", "sh", ["-c", noisy], 2, null, false]);
  assertEquals(stderr, "x".repeat(8188) + "why\n");
});

test("death by signal never reads as success", async (dir) => {
  assertEquals(await T.shell("kill -9 $$"), 137);
  // Deno keeps a record of a child that a real-time signal killed, which the sanitizer would take for our leak.
  assertEquals(await printed(dir, `T.echo(await T.shell("kill -35 $$"));`), "163\n");
  assertEquals(await T.shellStrict("kill $$"), { code: 143, signal: "SIGTERM", stdout: "" });
  assertEquals((await fails(T.shells("kill $$", { okCodes: [143] }), "SIGTERM")).signal, "SIGTERM");
  await fails(T.inshell("echo a; kill -PIPE $$").toArray(), "SIGPIPE");
});

test("each reason for not starting has its own message", async (dir) => {
  plant(dir, { plain: "", orphan: "#!/no/such/interpreter\n" });
  await T.chmod(0o755, `${dir}/orphan`);
  const missing = await fails(T.proc("no-such-program", ["x"]), Deno.errors.NotFound, "not found on PATH");
  assertEquals([missing.command, missing.args], ["no-such-program", ["x"]]);
  await fails(T.inproc("git status").count(), "array");
  await fails(T.proc("true", [], { cwd: `${dir}/none` }), "cwd", `${dir}/none`, "does not exist");
  await fails(T.proc("true", [], { cwd: `${dir}/plain` }), "not a directory");
  await fails(T.proc(`${dir}/plain`), "not executable");
  await fails(T.proc(`${dir}/orphan`), "interpreter");
  await fails(T.proc("true", { cwd: dir }), TypeError, "an array of arguments");
  const code = `await T.proc("true").catch((error) => T.echo(error.message));`;
  assertStringIncludes(await printed(dir, code, { flags: [] }), "needs the flag --allow-run=true");
  assertStringIncludes(
    await printed(dir, code, { flags: ["--allow-run=true"], env: { LD_LIBRARY_PATH: "/x" } }),
    "with LD_LIBRARY_PATH set",
  );
});

test("cwd, env and clearEnv reach the child alone", async (dir) => {
  assertEquals(await T.$`pwd`.with({ cwd: new URL(`file://${dir}`) }).text(), dir);
  assertEquals(await T.$`env`.with({ clearEnv: true, env: { A: "1", B: undefined } }).text(), "A=1");
  const code = `
    await T.shells('echo "\${GONE-unset} $KEPT"', { env: { GONE: undefined } });
    T.echo(T.need("GONE"));
    await T.shells("true", { env: { KEPT: undefined } }).catch((error) => T.echo(error.message.split(" ").at(-1)));`;
  const options = { flags: ["--allow-run=sh", "--allow-env=GONE"], env: { GONE: "1", KEPT: "2" } };
  assertEquals(await printed(dir, code, options), "unset 2\n1\n--allow-env=KEPT\n");
});

test("stdin is text, bytes, lines, or the script's own", async (dir) => {
  const fed = async (stdin) => (await T.procStrict("cat", [], { stdin })).stdout;
  assertEquals([await fed("a"), await fed(encode("b")), await fed(["c", encode("d"), 1]), await fed("")], [
    "a",
    "b",
    "c\nd1\n",
    "",
  ]);
  const run = (code) => printed(dir, code, { stdin: "mine\n" });
  assertEquals(await run(`await T.procs("cat");`), "mine\n");
  assertEquals(await run(`T.echo(await T.$\`cat\`.text() + "|" + await T.readline());`), "|mine\n");
  assertEquals(await run(`await T.stdout(T.inproc("cat", [], { stdin: T.INHERIT }));`), "mine\n");
});

test("the reading options apply to a command's output", async () => {
  const { stdout } = await T.procStrict("printf", ["caf\\351"], { encoding: "latin1" });
  assertEquals(stdout, "café");
  await fails(T.inproc("yes", ["long"], { maxLineLength: 2 }).count(), "`yes long`", "maxLineLength");
});

test("an interactive child gets the terminal, and the script can read from it afterwards", async (dir) => {
  const code = `
    await T.shells('test -t 0 && test -t 1 && read word </dev/tty && echo "child got $word"');
    T.echo("script got " + await T.readline());`;
  const { stdout } = await script(dir, code, { around: 'script -qec "$*" /dev/null', stdin: "one\ntwo\n" });
  assert(stdout.includes("child got one") && stdout.includes("script got two"), stdout);
});

test("the stderr in an error is read in the command's encoding, wherever it is cut", async (dir) => {
  const stderrOf = async (bytes, encoding) => {
    Deno.writeFileSync(`${dir}/said`, bytes);
    const failing = T.shells("cat said >&2; exit 1", { cwd: dir, quiet: true, encoding });
    return (await fails(failing, T.ShellFailed)).stderr;
  };
  assertEquals(await stderrOf(latin1("café\n"), "latin1"), "café\n");
  T.secret("tail-hunter2");
  assertEquals(await stderrOf(utf16("no tail-hunter2 é", true), "utf-16le"), "no *** é");
  const long = await stderrOf(utf16(`${"é".repeat(9000)}end`, true), "utf-16le");
  assertEquals(long, `${"é".repeat(4093)}end`);
});

test("an awaited command gives nothing, however it is started", async () => {
  for (const command of [T.$`true`, T.$`true`.with({ prefix: "x" }), T.$`true`.pipe(T.$`cat`)]) {
    assertEquals([await command, await command.catch(String), await command.finally(String)], Array(3).fill(undefined));
  }
});
