import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { encode, test } from "./harness.ts";

test("a script gets its arguments and variables, and no others", async () => {
  const { value } = await rehearse({ args: ["a", "--b"], env: { HOME: "/home/me", GONE: "1" } }, () => {
    T.exportEnv("NEW", "2");
    T.unset("GONE");
    return [T.args(), T.env(), T.home(), T.need("USER"), T.hostname()];
  });
  const env = { PATH: "/usr/bin", HOME: "/home/me", NEW: "2" };
  assertEquals(value, [["a", "--b"], env, "/home/me", undefined, "localhost"]);
});

test("every way to print ends up in the result, in order", async () => {
  const { stdout, stderr, files } = await rehearse({ files: { f: "8\n" } }, async () => {
    T.echo("1");
    await T.stdout(T.select([2, 3]).map((n) => (n === 3 && T.err("between"), n)), { buffered: true });
    await T.view([4]);
    await T.outhandle(Deno.stdout, ["5"]);
    await T.output("/dev/stdout", ["6"]);
    await T.Bytes.stdout([encode("é\n").subarray(0, 1), encode("é\n").subarray(1)]);
    using file = await T.writeonly("/dev/stdout");
    await file.write(encode("7\n"));
    await T.cp("f", "/dev/stdout");
    await T.output("/dev/null", ["lost"]);
    await T.append("/dev/stderr", ["a"]);
    await T.Bytes.outhandle(Deno.stderr, encode("b".repeat(5000)));
  });
  assertEquals([stdout, stderr], ["1\n2\n3\n4\n5\n6\né\n7\n8\n", `between\na\n${"b".repeat(5000)}`]);
  assertEquals(files, { f: "8\n" });
});

test("every way to read shares the given stdin", async () => {
  const read = async () => [await T.readline(), await T.inhandle(Deno.stdin).first(), await T.stdin().toArray()];
  for (const stdin of [["a", "b", "c"], "a\r\nb\r\nc", encode("a\nb\nc\n")]) {
    assertEquals((await rehearse({ stdin }, read)).value, ["a", "b", ["c"]]);
  }
  const devices = () => Promise.all(["/dev/stdin", "/dev/null"].map((path) => T.readTextFile(path)));
  assertEquals((await rehearse({ stdin: "a" }, devices)).value, ["a", ""]);
  assertEquals((await rehearse({ stdin: "a" }, () => T.Bytes.strict(T.Bytes.stdin()))).value, encode("a"));
  assertEquals((await rehearse({}, () => T.readline())).value, undefined);
});

test("prompts read their answers from stdin", async () => {
  const interview = async () => [
    await T.ask("Name?"),
    await T.confirm("Sure?"),
    await T.choose("Which?", ["a", "b"]),
    await T.ask("Port?", { default: "80" }),
  ];
  const [first, second] = await Promise.all(
    [["Ann", "what", "y", "2"], ["Bob", "n", "a", "81"]].map((stdin) => rehearse({ stdin }, interview)),
  );
  assertEquals([first.value, second.value], [["Ann", true, "b", "80"], ["Bob", false, "a", "81"]]);
  assertStringIncludes(first.stderr, "Name? Ann\nSure? [y/n] what\nAnswer y or n.\n");
  await assertRejects(() => rehearse({}, () => T.confirm("Sure?")), Error, "stdin has ended");
});

test("a prompt that was left open by one rehearsal holds up no other", async () => {
  await rehearse(
    { stdin: ["a"] },
    () => T.ask("First?", { parse: () => new Promise(() => T.exit(1)).catch(() => T.sleep(1)) }),
  );
  assertEquals((await rehearse({ stdin: ["y"] }, () => T.confirm("Next?"))).value, true);
});

test("the steps and the gathered lines of parallel rehearsals stay apart", async () => {
  const work = (name) => () =>
    T.step(
      name,
      () =>
        T.step(
          "inner",
          () => T.stdout(T.select([1, 2]).map((n) => T.sleep(1).then(() => name + n)), { buffered: true }),
        ),
    );
  const results = await Promise.all(["a", "b"].map((name) => rehearse({}, work(name))));
  assertEquals(
    results.map(({ stdout, stderr }) => stdout + stderr),
    ["a", "b"].map((name) =>
      `${name}1\n${name}2\n${name} ...\n  inner ...\n  inner: done in 2.0s\n${name}: done in 2.0s\n`
    ),
  );
});
