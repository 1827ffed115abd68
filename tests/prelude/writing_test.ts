import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  canMount,
  fails,
  modeOf,
  names,
  ON_SMALL_DISK,
  plant,
  printed,
  read,
  script,
  scriptAsUser,
  sh,
  survey,
  test,
  until,
} from "../support.ts";

function* failingAfter(count) {
  for (let i = 0; i < count; i++) yield `line ${i}`;
  throw new Error("midway");
}

test("output can read the file that it writes, and append ends on its own file", async (dir) => {
  const path = `${dir}/f`;
  await T.output(path, Array(50_000).fill("a"));
  await T.output(path, T.input(path).pipe(T.sed("a", "bb")));
  await T.append(path, T.input(path));
  using file = await T.readonly(path);
  await T.append(path, T.inhandle(file));
  assert(read(path) === "bb\n".repeat(200_000));
});

test("a source that fails midway leaves the old file whole, unless atomic is off", async (dir) => {
  plant(dir, { f: "old" });
  await fails(T.output(`${dir}/f`, failingAfter(50_000)), "midway");
  await fails(T.output(`${dir}/new`, failingAfter(1)), "midway");
  assertEquals(survey(dir), { f: "old" });
  await fails(T.output(`${dir}/f`, failingAfter(2), { atomic: false }), "midway");
  assertEquals(survey(dir), { f: "line 0\nline 1\n" });
});

test("output keeps the mode and every link, and does not list its own draft", async (dir) => {
  plant(dir, { "real/f": "old", soft: { link: "real/f" }, dangling: { link: "real/made" } });
  await sh(dir, "chmod 640 real/f && ln real/f hard");
  await T.output(`${dir}/soft`, "text");
  await T.output(`${dir}/dangling`, T.ls(`${dir}/real`).map((path) => path.slice(dir.length)));
  const links = { soft: { link: "real/f" }, dangling: { link: "real/made" } };
  assertEquals(survey(dir), { ...links, "real/f": "text\n", hard: "text\n", "real/made": "/real/f\n" });
  assertEquals(modeOf(`${dir}/hard`), 0o640);
});

test("a FIFO is written through, and a live source's lines land as they come", async (dir) => {
  await sh(dir, "mkfifo pipe; touch log");
  const [text] = await Promise.all([sh(dir, "cat pipe"), T.output(`${dir}/pipe`, [1, 2n, true])]);
  assertEquals([text, Deno.statSync(`${dir}/pipe`).isFifo], ["1\n2\ntrue\n", true]);
  async function* live() {
    yield "first";
    await until(() => read(`${dir}/log`) === "first\n");
  }
  await T.append(`${dir}/log`, live());
});

test("writeTextFile, outhandle and strict write exactly what they are given", async (dir) => {
  await T.writeTextFile(`${dir}/f`, "a\r\n\udce9");
  assertEquals(Deno.readFileSync(`${dir}/f`), Uint8Array.of(97, 13, 10, 0xe9));
  using file = await T.appendonly(`${dir}/g`);
  await T.outhandle(file, "one");
  await T.outhandle(file, ["two"]);
  assertEquals(read(`${dir}/g`), await T.strict(["one", "two"]));
});

test("a destination that cannot be written is named, and the source is released", async (dir) => {
  let cancelled = false;
  const source = new ReadableStream({ cancel: () => void (cancelled = true) });
  await fails(T.output(`${dir}/no/f`, source), Deno.errors.NotFound, `${dir}/no/f`);
  assert(cancelled);
  await fails(T.output(dir, "a"), dir, "is a directory");
  await fails(T.output("/dev/full", "a"), "/dev/full", "no space left");
  const { stderr } = await scriptAsUser(
    dir,
    `await T.output("f", "a"); await T.chmod(0o444, "f"); await T.output("f", "b");`,
  );
  assertStringIncludes(stderr, 'Cannot write to "f": permission denied');
  assertEquals(read(`${dir}/home/f`), "a\n");
});

test("a full disk is an error, and leaves the old file whole", async (dir) => {
  const code = `
    const big = "x".repeat(300_000);
    await T.output("big", big);
    await T.output("small/f", "old");
    const jobs = [
      () => T.output("small/f", big),
      () => T.inplace("old", big, "small/f"),
      () => T.update(() => [big], "small/f"),
      () => T.cp("big", "small/f"),
      () => T.mv("big", "small/f"),
      () => T.sh(T.cache("small/c", () => [big])),
    ];
    for (const job of jobs) await job().catch((error) => T.echo(/"small.*no space left/.test(error.message) || error.message));
    console.log(await T.ls("small").toArray(), await T.readTextFile("small/f"), await T.du("big"));`;
  assertEquals(
    await printed(dir, code, { around: ON_SMALL_DISK }),
    "true\n".repeat(6) + '[ "small/f" ] old\n 300001\n',
  );
}, { ignore: !canMount });

test("the sinks stay in order with echo and console.log, and never close stdout", async (dir) => {
  const code = `
    T.echo("100%s");
    await T.stdout(T.select(["a", "b"]).map((line) => (console.log("making", line), line)));
    await T.stdout(["x".repeat(300_000)]);
    await T.view([["v", { n: 1 }], "s"]);
    await T.output("/dev/stdout", "device");
    T.err("e"); await T.stderr(["f"]); console.log("end");`;
  const { stdout, stderr } = await script(dir, code, { flags: [] });
  assert(stdout.includes("x".repeat(300_000)));
  assertEquals(stdout.replace(/x+/, "x"), '100%s\nmaking a\na\nmaking b\nb\nx\n[ "v", { n: 1 } ]\n"s"\ndevice\nend\n');
  assertEquals(stderr, "e\nf\n");
});

test("script | head -1 ends quietly, and its clean-ups run", async (dir) => {
  for (const body of ["await T.stdout(T.yes());", 'for (;;) T.echo("y");', 'await T.stdout(T.inproc("yes"));']) {
    const code =
      `await using _ = { [Symbol.asyncDispose]: () => T.touch("cleaned") }; await using t = await T.mktempdir("."); ${body}`;
    const { stdout, stderr } = await script(dir, code, { around: '("$@"; echo "status $?" >&2) | head -1' });
    assertEquals([stdout, stderr, names(dir)], ["y\n", "status 141\n", ["cleaned"]]);
    await T.rm(`${dir}/cleaned`);
  }
});

test("cache is reused only after a run that finished", async (dir) => {
  const path = `${dir}/c`;
  const items = ["a\nb", "\udce9", { n: [1.5, null] }, true];
  await fails(T.sh(T.cache(path, () => failingAfter(3))), "midway");
  await T.cache(path, () => items).first();
  assertEquals(names(dir), []);
  assertEquals(await T.cache(path, () => items).toArray(), items);
  assertEquals(await T.cache(path, () => assert(false)).toArray(), items);
  await T.sh(T.cache(`${dir}/empty`, () => []));
  assertEquals(await T.cache(`${dir}/empty`, () => [1]).toArray(), []);
  assertEquals(await T.cache(`${dir}/command`, () => T.$`echo hi`).toArray(), ["hi"]);
});

test("cache reads and writes the stored format of the first release", async (dir) => {
  const [stored, items] = ['"é\\n"\n{"n":[1,null]}\nfalse\n', ["é\n", { n: [1, null] }, false]];
  plant(dir, { old: stored, cut: stored.slice(0, 12) });
  assertEquals(await T.cache(`${dir}/old`, () => []).toArray(), items);
  await T.sh(T.cache(`${dir}/new`, () => items));
  assertEquals(read(`${dir}/new`), stored);
  await fails(T.sh(T.cache(`${dir}/cut`, () => [])), "line 2", "remove the file");
});

test("cache refuses a value that JSON would change", async (dir) => {
  const loop = {};
  loop.self = loop;
  for (const value of [undefined, NaN, -0, 1n, new Date(), new Map(), { a: undefined }, Array(1), [() => {}], loop]) {
    assertMatch((await fails(T.sh(T.cache(`${dir}/c`, () => [value])), TypeError)).message, /JSON would change/);
  }
  assertEquals(names(dir), []);
});

test("where no draft may be made, each function advises only what it takes", async (dir) => {
  const code = `const writes = [
      () => T.output("f", "a"), () => T.$\`true\`.to("f"), () => T.writeJson("f", 1), () => T.writeTextFile("f", "a"),
    ];
    for (const write of writes) await write().catch(({ message }) => T.echo(/; or \\w+ (.*) to write/.exec(message)?.[1] ?? "none"));`;
  const { stdout } = await script(dir, code, { flags: ["--allow-read=f", "--allow-write=f", "--allow-run=true"] });
  assertEquals(stdout, "{ atomic: false }\n.with({ stdout: { file } })\nnone\n{ atomic: false }\n");
});

test("a file gets an array or a set as it was at the call", async (dir) => {
  const uses = [[T.output, "a"], [T.append, "a"], [T.Bytes.output, Uint8Array.of(97, 10)], [
    T.Bytes.append,
    Uint8Array.of(97, 10),
  ]];
  for (const [index, [sink, item]] of uses.entries()) {
    const [array, set] = [[item], new Set([item])];
    const writes = [sink(`${dir}/array${index}`, array), sink(`${dir}/set${index}`, set)];
    array.pop();
    set.clear();
    await Promise.all(writes);
    assertEquals(["array", "set"].map((name) => Deno.readTextFileSync(`${dir}/${name}${index}`)), ["a\n", "a\n"]);
  }
});
