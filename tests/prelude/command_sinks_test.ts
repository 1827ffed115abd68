import * as T from "@terrapin/shell";
import { assertEquals, encode, fails, latin1, names, plant, read, script, sh, test, utf16 } from "../support.ts";

const { $, Bytes } = T;

test("a bare command keeps its bytes, and only text gets a final LF", async (dir) => {
  const [from, to] = [`${dir}/from`, `${dir}/to`];
  const large = "é\r\n".repeat(100_000);
  const cases = [
    ...["", "\n", "a\r\nb\r\n", "a\0b", `${large}\0`].map((text) => [encode(text)]),
    ...["\xff", "\xfe\n", "caf\xe9", "a\n\xc3", `\xe9${"a".repeat(200_000)}`].map((text) => [latin1(text)]),
    ...["a", "a\rb\r", "\ufeffa\r\nb", "\ufffd", `${large}é`].map((text) => [encode(text), encode(`${text}\n`)]),
    [utf16("\ufeffé\r\nb", true), encode("é\nb\n")],
    [utf16(`\ufeff${large}`, false), encode(large.replaceAll("\r", ""))],
  ];
  for (const [bytes, expected = bytes] of cases) {
    plant(dir, { from: bytes });
    await T.output(to, $`cat ${from}`);
    await T.append(to, $`sh -c ${'head -c 1 "$0"; sleep 0.01; tail -c +2 "$0"'} ${from}`);
    using file = await T.appendonly(to);
    await T.outhandle(file, $`cat ${from}`.pipe($`cat`));
    plant(dir, { expected: await Bytes.strict([expected, expected, expected]) });
    await sh(dir, "cmp to expected");
  }
});

test("output that was asked for as text is still decoded", async (dir) => {
  const to = `${dir}/to`;
  const command = $`printf ${"caf\\351\\r\\n"}`;
  const sources = [
    [command.with({ encoding: "latin1" }), "café\n"],
    [command.with({ onInvalid: "replace" }), "caf\ufffd\n"],
    [$`printf ${"a\\r\\n"}`.lines(), "a\n"],
    [T.inproc("printf", ["a\\r\\n"]), "a\n"],
  ];
  for (const [source, expected] of sources) {
    await T.output(to, source);
    assertEquals(read(to), expected);
  }
  await Bytes.output(to, command.with({ encoding: "latin1" }));
  await Bytes.append(to, $`printf a`);
  assertEquals(Deno.readFileSync(to), latin1("caf\xe9\r\na"));
});

test("stdout and stderr pass on a command's bytes, with no warning", async (dir) => {
  await sh(dir, "seq 50000 > a; gzip -c a > expected");
  const code = "await T.stdout(T.$`gzip -c a`); await T.stderr(T.$`gzip -c a`, { buffered: true });";
  await script(dir, code, { around: `"$@" > out 2> err`, flags: ["--allow-run=gzip"] });
  await sh(dir, "cmp out expected && cmp err expected");
});

test("a failing command leaves the old file, or what it had appended with its last line finished", async (dir) => {
  plant(dir, { f: "old\n" });
  const failing = $`sh -c 'printf new; exit 3'`;
  await fails(T.output(`${dir}/f`, failing), T.ProcFailed);
  await fails(T.append(`${dir}/f`, failing), T.ProcFailed);
  await fails(T.append(`${dir}/f`, $`no-such-program-here`), "no-such-program-here");
  assertEquals([read(`${dir}/f`), names(dir)], ["old\nnew\n", ["f"]]);
});
