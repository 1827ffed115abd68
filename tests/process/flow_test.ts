import * as T from "@terrapin/shell";
import { assert, assertEquals, delay, fails, names, preload, PRINT_PEAK, printed, read, test } from "../support.ts";

const { $ } = T;

test("100 MB go through stdin, stdout and stderr at once", async (dir) => {
  const code = `
    const chunk = new Uint8Array(1e6).fill(120);
    const options = () => ({ stdin: T.endless().take(100).map(() => chunk) });
    const both = "mkfifo copy; cat copy >&2 & tee copy; wait; rm copy";
    const sizes = { stdout: 0, stderr: 0 };
    await T.Bytes.inshellWithErr(both, options()).forEach(({ from, value }) => sizes[from] += value.length);
    ${PRINT_PEAK}
    const { stdout, stderr } = await T.Bytes.shellStrictWithErr(both, options());
    console.log(sizes.stdout, sizes.stderr, stdout.length, stderr.length);`;
  const [peak, sizes] = (await printed(dir, code)).split("\n");
  assertEquals(sizes, Array(4).fill(1e8).join(" "));
  assert(Number(peak) < 200, `${peak} MB`);
});

test("a slow consumer stalls the producer", async (cwd) => {
  for (const [stream, redirect] of [[T.inshell, ""], [T.inshellWithErr, ""], [T.inshellWithErr, ">&2"]]) {
    await using lines = stream(`seq 500000 ${redirect}; touch finished`, { cwd });
    await lines.getReader().read();
    await delay(300);
    assertEquals(names(cwd), []);
  }
});

test("neither output starves the other", async () => {
  const lines = T.inshellWithErr("yes & sleep 0.1; echo late >&2; wait");
  assertEquals(await lines.filter(({ from }) => from === "stderr").first(), { from: "stderr", value: "late" });
});

test("output that a descendant writes after the child has gone is captured", async () => {
  assertEquals((await T.shellStrict("(sleep 0.3; echo late) & echo early")).stdout, "early\nlate\n");
});

test("a child may leave its stdin unread, and the feeding source is then released", async () => {
  for (const [program, expected] of [[["true"], ""], [["head", "-1"], "y"]]) {
    let released = false;
    const stdin = (function* () {
      try {
        for (;;) yield "y";
      } finally {
        released = true;
      }
    })();
    assertEquals([await $`${program}`.with({ stdin }).text(), released], [expected, true]);
  }
  await T.procs("true", [], { stdin: new ReadableStream() });
});

test("a feeding source that throws ends the child before any clean end of input", async (cwd) => {
  const original = new Error("mine");
  async function* stdin() {
    yield "partial";
    await delay(100);
    throw original;
  }
  const uses = [
    () => T.shell("trap '' TERM; cat >/dev/null; touch committed", { cwd, stdin: stdin(), killAfterMs: 200 }),
    () => T.select(stdin()).pipe($`sh -c 'cat; touch committed'`.with({ cwd })).toArray(),
  ];
  for (const use of uses) assert(await fails(use) === original);
  assertEquals(names(cwd), []);
  await fails(T.procs("true", [], { stdin: T.input(`${cwd}/none`) }), "none");
});

test("a failure in any stage rejects the one promise", async () => {
  const failing = $`sh -c 'cat; exit 5'`;
  const pipelines = [
    failing.pipe($`cat`).pipe($`cat`),
    $`echo a`.pipe(failing).pipe($`cat`),
    $`echo a`.pipe($`cat`).pipe(failing),
  ];
  for (const pipeline of [...pipelines, $`sh -c 'sleep 0.1; exit 5'`.pipe($`true`), $`yes`.pipe($`sh -c 'exit 5'`)]) {
    assertEquals((await fails(pipeline.text(), T.ProcFailed)).code, 5, String(pipeline));
  }
  await fails($`no-such-program`.pipe($`cat`).text(), "no-such-program");
  await fails($`yes`.pipe($`no-such-program`).text(), "no-such-program");
  await fails($`sleep 1000`.pipe($`cat`).with({ timeoutMs: 100 }).text(), "timed out");
  assertEquals(await $`grep x`.with({ okCodes: [1] }).pipe($`wc -l`).text(), "0");
});

test("a stage that died only because its reader had finished has not failed", async () => {
  assertEquals(await $`yes`.pipe($`cat`).pipe($`head -1`).text(), "y");
  assertEquals(await $`sh -c 'trap "" PIPE; yes'`.pipe($`head -1`).result(), {
    code: 0,
    signal: null,
    stdout: "y\n",
    stderr: "",
  });
  assertEquals(await $`sh -c 'echo a; sleep 1000'`.pipe($`head -1`).text(), "a");
  assertEquals(await T.inproc("yes").pipe($`cat`, $`cat`).first(), "y");
});

test("binary data passes between adjacent commands untouched", async (dir) => {
  const stdin = Uint8Array.from({ length: 200_000 }, (_, i) => [0xff, 0xfe, 13, 10, 0][i] ?? i * 31);
  assertEquals(await $`gzip`.pipe($`cat`).pipe($`gzip -d`).with({ stdin }).bytes(), stdin);
  assertEquals(await T.select(["a", "b"]).pipe($`gzip`, $`gzip -d`).toArray(), ["a", "b"]);
  await T.Bytes.output(`${dir}/f`, T.select(["a"]).pipe($`gzip`, T.Bytes.decompress()));
  assertEquals(read(`${dir}/f`), "a\n");
});

test("without Deno's private operations, a child is fed through its public stream", async (dir) => {
  const withoutCore = preload("Object.defineProperty(Deno[Deno.internal], 'core', { value: {} });");
  const code = `
    T.echo(await T.$\`wc -c\`.with({ stdin: new Uint8Array(1 << 20) }).text());
    T.echo(await T.$\`head -1\`.with({ stdin: T.yes() }).text());`;
  const flags = ["--allow-run=wc,head", ...withoutCore];
  assertEquals(await printed(dir, code, { flags }), "1048576\ny\n");
});

test("a pipe or a quiet command that ends in good order sets no timer", async (dir) => {
  const code = `
    const [delays, set] = [[], setTimeout];
    globalThis.setTimeout = (action, ms) => (ms > 0 && delays.push(ms), set(action, ms));
    await T.$\`sh -c 'exec 2>&-; sleep 0.3'\`.with({ quiet: true });
    console.log(await T.$\`echo hi\`.pipe(T.$\`sh -c 'cat; sleep 0.3'\`).text(), delays);
    await T.$\`true\`.with({ timeoutMs: 60_000 });
    console.log(delays);`;
  assertEquals(await printed(dir, code), "hi []\n[ 60000 ]\n");
});
