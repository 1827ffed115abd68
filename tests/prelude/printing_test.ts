import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  fails,
  plant,
  printed,
  read,
  script,
  scriptArguments,
  start,
  test,
  until,
} from "../support.ts";

const MERGED = { around: `"$@" 2>&1` };
/** Leaves the stdout that it inherits non-blocking, as ssh and Node.js can. */
const UNBLOCK = "dd if=/dev/null oflag=nonblock status=none";

/** Code that prints the same bytes in every way, and saves them in `expected`. */
const everyWay = (count) => `
  const lines = Array.from({ length: ${count} }, (_, i) => i + "x".repeat(i % 500 ? i % 40 : i % 9001));
  const bytes = new TextEncoder().encode(lines.join("\\n") + "\\n");
  const pieces = Array.from({ length: bytes.length / 777 + 1 }, (_, i) => bytes.subarray(777 * i, 777 * i + 777));
  Deno.writeFileSync("once", bytes);
  const ways = [
    () => T.stdout(lines),
    () => T.stdout(T.select(lines).map(String)),
    () => T.stdout(T.select(lines).map(String), { buffered: true }),
    () => lines.forEach(T.echo),
    () => T.Bytes.stdout(bytes),
    () => T.Bytes.stdout(pieces),
    () => T.stdout(T.$\`cat once\`),
    () => T.output("/dev/stdout", lines),
    () => T.stderr(lines),
    () => lines.forEach(T.err),
  ];
  for (const way of ways) await way();
  await T.Bytes.output("expected", ways.map(() => bytes));`;

/** Reads with pauses, so that the writer keeps meeting a full pipe. */
async function sip(stream) {
  const chunks = [];
  for await (const chunk of stream) {
    chunks.push(chunk);
    await T.sleep(0.003);
  }
  return new TextDecoder().decode(await T.Bytes.strict(chunks));
}

test("no byte is repeated or lost when a pipe has been made non-blocking", async (dir) => {
  const byChild = scriptArguments(dir, `await T.shells("${UNBLOCK}"); ${everyWay(6000)}`);
  const byParent = scriptArguments(dir, everyWay(6000));
  for (const [before, args] of [[":", byChild], [UNBLOCK, byParent]]) {
    const line = `${before}; "$@" 2>&1; grep -q '^flags:.*[4-7]...$' /proc/$$/fdinfo/1`;
    const child = start("sh", ["-c", line, "sh", Deno.execPath(), ...args], {
      cwd: dir,
      stdin: "null",
      stderr: "null",
    });
    const text = await sip(child.stdout);
    assertEquals((await child.status).code, 0);
    assert(text === read(`${dir}/expected`), "the output differs");
  }
});

test("no byte is repeated or lost when a terminal has been made non-blocking", async (dir) => {
  const args = scriptArguments(dir, `await T.shells("${UNBLOCK}"); ${everyWay(2000)}`);
  const line = `stty -opost; ${[Deno.execPath(), ...args].map((word) => `'${word}'`).join(" ")}`;
  const child = start("script", ["-qec", line, "/dev/null"], { cwd: dir, env: { SHELL: "/bin/sh" }, stderr: "null" });
  const text = await sip(child.stdout);
  await child.stdin.close();
  assertEquals((await child.status).code, 0);
  assert(text === read(`${dir}/expected`), "the output differs");
});

test("timers run while stdout waits for a reader that does not read", async (dir) => {
  // A short block is written at once, and a busy machine can make one of short lines.
  const code = `setTimeout(() => { Deno.writeTextFileSync("ticked", ""); }, 200);
    await T.stdout(Array(500).fill("y".repeat(7999)));`;
  const child = start(Deno.execPath(), scriptArguments(dir, code), { cwd: dir, stdin: "null", stderr: "null" });
  await until(() => [...Deno.readDirSync(dir)].some(({ name }) => name === "ticked"));
  assertEquals((await child.output()).stdout.length, 4e6);
});

test("buffered prints in blocks, and only console.log can overtake it", async (dir) => {
  const code = (options) =>
    `await T.stdout(T.select([1, 2, 3]).map((n) => (n > 2 && console.log("log"), n)), ${options});`;
  assertEquals(await printed(dir, code("{}")), "1\n2\nlog\n3\n");
  assertEquals(await printed(dir, code("{ buffered: true }"), { flags: [] }), "log\n1\n2\n3\n");
});

test("gathered lines keep their order with echo, err, warnings and children", async (dir) => {
  plant(dir, { bad: Uint8Array.of(97, 10, 255, 10) });
  const code = (sink) => `
    const acts = { 2: () => T.echo("echo"), 4: () => T.err("err"), 6: () => T.procs("echo", ["child"]), 8: () => T.stderr("sink") };
    await T.${sink}(T.select([1, 2, 3, 4, 5, 6, 7, 8]).map((n) => acts[n]?.()?.then(() => n) ?? n), { buffered: true });
    await T.${sink}(T.input("bad").take(2).pipe(T.sed(/[^a]/, "b")));`;
  for (const sink of ["stdout", "stderr"]) {
    const lines = (await printed(dir, code(sink), MERGED)).replace(/^warning: .*/m, "warning").split("\n");
    assertEquals(lines.join(" "), "1 echo 2 3 err 4 5 child 6 7 sink 8 a warning b ");
  }
});

test("gathered lines are written before a wait, an error or an exit", async (dir) => {
  const endings = [
    [`T.sleep(0).then(() => console.log("waited")).then(() => n)`, "1\n2\nwaited\n3\n", 0],
    [`T.die("failed")`, "1\n2\nfailed\n", 1],
    ["T.exit(3)", "1\n2\n", 3],
    ["Deno.exit(4)", "1\n2\n", 4],
  ];
  for (const [ending, expected, status] of endings) {
    const code = `await T.stdout(T.select([1, 2, 3]).map((n) => n < 3 ? n : ${ending}), { buffered: true });`;
    const result = await script(dir, code, MERGED);
    assertEquals([result.stdout, result.code], [expected, status]);
  }
});

test("buffered ends quietly when the reader leaves", async (dir) => {
  const code = `await T.stdout(T.endless().map(() => "y"), { buffered: true });`;
  const { stdout, stderr } = await script(dir, code, { around: `{ "$@"; echo $? >&2; } | head -1` });
  assertEquals([stdout, stderr], ["y\n", "141\n"]);
});

test("the printing functions can be callbacks", async (dir) => {
  const code = `
    new Set(["a"]).forEach(T.echo);
    new Map([[1, "b"]]).forEach(T.echo);
    ["c", "é".repeat(5000)].map(T.echo);
    T.echo();
    await Promise.all([["d"]].map(T.stdout));
    await T.sh(T.select([["e"]]).parallelMap(T.stdout));`;
  assertEquals(await printed(dir, code), `a\nb\nc\n${"é".repeat(5000)}\n\nd\ne\n`);
});

test("unknown options and extra arguments are refused before anything is done", async (dir) => {
  plant(dir, { f: "old" });
  const [f, { Bytes }] = [`${dir}/f`, T];
  using file = await T.appendonly(f);
  const bytes = Uint8Array.of(1);
  const calls = [
    ...[T.echo, T.err, T.view, T.strict].map((fn) => [fn, "a"]),
    ...[T.stdout, T.stderr, T.grep, T.grepFiles, T.findtree].map((fn) => [fn, "a", {}]),
    ...[T.input, T.readTextFile].map((fn) => [fn, f, {}]),
    ...[T.stdin, T.readline, Bytes.lines].map((fn) => [fn, {}]),
    ...[T.toLines, Bytes.stdin, Bytes.unlines, Bytes.fromUTF8, Bytes.toUTF8].map((fn) => [fn]),
    ...[Bytes.stdout, Bytes.stderr, Bytes.strict].map((fn) => [fn, bytes]),
    ...[T.output, T.writeTextFile].map((fn) => [fn, f, "a", {}]),
    [T.append, f, "a"],
    [T.outhandle, file, "a"],
    [T.inhandle, file, {}],
    [T.cache, f, () => []],
    [T.extract, /a/],
    [T.onFiles, T.grep("a")],
    [Bytes.input, f],
    [Bytes.inhandle, file],
    [Bytes.withBinaryFileContents, f, () => {}],
    [Bytes.output, f, bytes, {}],
    [Bytes.append, f, bytes],
    [Bytes.outhandle, file, bytes],
  ];
  for (const [fn, ...args] of calls) {
    // In the bundle, a function whose name another has taken gets a number.
    const name = fn.name.replace(/(?<!UTF)\d$/, "");
    await fails(() => fn(...args, { extra: true }), TypeError, name, "but also got an object");
    if (args.at(-1)?.constructor !== Object) continue;
    await fails(() => fn(...args.slice(0, -1), { extra: true }), TypeError, name, 'no option "extra"');
  }
  await fails(T.stdout("a", { buffered: "yes" }), TypeError, "true or false");
  await fails(() => T.input(f, f), TypeError, "cat(");
  await fails(() => T.grepFiles("a", dir), TypeError, "lstree(");
  await fails(() => T.grep("a", { ignoreCase: true }), TypeError, "/error/i");
  assertEquals(read(f), "old");
});
