import { LimitedTransformStream } from "@std/streams/limited-transform-stream";
import { TextLineStream } from "@std/streams/text-line-stream";
import { Readable } from "node:stream";
import * as T from "@terrapin/shell";
import { assert, assertEquals, fails, plant, preload, printed, test } from "../support.ts";

test("Shells and stages are the platform's own classes", async () => {
  assert(
    T.yes() instanceof ReadableStream && T.grep("x") instanceof TransformStream && T.$`cat` instanceof TransformStream,
  );
  assert(Object.getPrototypeOf(T.Shell) === ReadableStream);
  assertEquals(await new Response(new (class extends T.Shell {})([new Uint8Array([65])])).text(), "A");
  const piped = T.select(["a", "b"]).pipeThrough(T.grep("b"));
  assert(piped instanceof T.Shell);
  assertEquals(await piped.toArray(), ["b"]);
});

test("a Shell that was partly read through a reader carries on from the right item", async (dir) => {
  plant(dir, { f: "1\n2\n3\n4\n" });
  const shell = T.input(`${dir}/f`);
  const reader = shell.getReader();
  assertEquals((await reader.read()).value, "1");
  reader.releaseLock();
  for await (const line of shell.values({ preventCancel: true })) if (line === "2") break;
  assertEquals(await shell.pipe(T.grep("")).toArray(), ["3", "4"]);
});

test("an item that was on its way when the reader left is not lost", async () => {
  const shell = T.select([1, 2]).map((n) => T.sleep(0.01).then(() => n));
  const reader = shell.getReader();
  await T.sleep(0);
  const reading = reader.read();
  reader.releaseLock();
  await fails(reading, TypeError);
  assertEquals(await shell.toArray(), [1, 2]);
});

test("tee, pipeTo and Response read a Shell", async () => {
  const [left, right] = T.select([1, 2, 3]).tee();
  assertEquals([await left.first(), await right.toArray()], [1, [1, 2, 3]]);
  const written = [];
  await T.select(["a", "b"]).pipeTo(new WritableStream({ write: (item) => void written.push(item) }));
  assertEquals(written, ["a", "b"]);
  assertEquals(await new Response(T.select(["é", "b"]).pipe(T.Bytes.unlines())).text(), "é\nb\n");
});

test("foreign stages work in the middle of a pipeline", async () => {
  const doubling = new TransformStream({
    transform: (line, out) => out.enqueue(line + line),
    flush: (out) => out.enqueue("z"),
  });
  const lines = await T.select(["a", "b", "c"]).pipe(
    T.Bytes.unlines(),
    new CompressionStream("gzip"),
    new DecompressionStream("gzip"),
    new TextDecoderStream(),
    new TextLineStream(),
    doubling,
    T.grep("b", { invert: true }),
  ).toArray();
  assertEquals(lines, ["aa", "cc", "z"]);
  assertEquals(await T.yes().pipe(new LimitedTransformStream(2)).toArray(), ["y", "y"]);
});

test("a foreign stage's error arrives, and closes the file", async (dir) => {
  plant(dir, { f: "1\n".repeat(100_000) });
  const failing = new TransformStream({ transform: () => Promise.reject(new Error("theirs")) });
  await fails(T.input(`${dir}/f`).pipe(failing).count(), "theirs");
});

test("a stage in a plain pipeThrough cancels the source when it has had enough", async () => {
  const { promise: cancelled, resolve: cancel } = Promise.withResolvers();
  const source = new ReadableStream({ pull: (out) => out.enqueue("y"), cancel });
  assertEquals(await Array.fromAsync(source.pipeThrough(T.limit(2))), ["y", "y"]);
  await cancelled;
  assertEquals(await Array.fromAsync(ReadableStream.from(["b", "a"]).pipeThrough(T.$`sort`)), ["a", "b"]);
});

const bytesOf = (text) => T.select([text]).pipe(T.Bytes.unlines());
const textOf = (stream) => new Response(stream).text();

const PLATFORM_USES = {
  looks: (shell) => [shell instanceof T.Shell, shell.constructor.name, Object.keys(shell), shell.locked],
  tag: (shell) => Object.prototype.toString.call(shell),
  string: String,
  response: textOf,
  request: (body) => new Request("http://localhost/", { method: "POST", body }).text(),
  file: (shell, dir) => Deno.writeFile(`${dir}/f`, shell).then(() => Deno.readTextFile(`${dir}/f`)),
  reader: (shell) => new ReadableStreamDefaultReader(shell).read(),
  tee: (shell) => Promise.all(ReadableStream.prototype.tee.call(shell).map(textOf)),
  node: async (shell) => (await Readable.fromWeb(shell).toArray()).join(),
  inspect: (shell) => /locked: \w+/.exec(Deno.inspect(shell))?.[0],
  transfer: (shell) => textOf(structuredClone(shell, { transfer: [shell] })),
  afterOurs: async (shell) => [await shell.count(), shell.locked, await Promise.try(textOf, shell).catch(String)],
  async afterTheirs(shell) {
    await textOf(shell);
    return await shell.count();
  },
  async afterLoop(shell) {
    const loop = shell.values({ preventCancel: true });
    const wasLocked = shell.locked;
    await loop.return();
    return [wasLocked, shell.locked, await textOf(shell)];
  },
};

test("the platform cannot tell a Shell from the callback of flatMap from any other", async (dir) => {
  for (const [name, use] of Object.entries(PLATFORM_USES)) {
    const outcome = (shell) => Promise.try(use, shell, dir).catch(String);
    const hollow = await T.select([name]).flatMap((text) => [bytesOf(text)]).first();
    assertEquals(await outcome(hollow), await outcome(bytesOf(name)), name);
  }
  assertEquals(await T.select(["a"]).flatMap(async (text) => [await textOf(bytesOf(text))]).toArray(), ["a\n"]);
});

/** Counts the platform's streams. With `isStrict`, a reader takes only what was really made as one. */
const counting = (isStrict) =>
  preload(`globalThis.made = new Set();
    globalThis.ReadableStream = class extends ReadableStream {
      constructor(...args) { made.add(super(...args)); }
    };
    globalThis.ReadableStreamDefaultReader = class extends ReadableStreamDefaultReader {
      constructor(stream) { super(${isStrict} && !made.has(stream) ? undefined : stream); }
    };`);

test("flatMap makes no platform stream for an item, unless the platform takes nothing else", async (dir) => {
  const code = `const lines = T.select(Array(100).fill("a")).flatMap((line) => T.select([line, "b"]).pipe(T.grep("a")));
    console.log(await lines.count(), Math.floor(made.size / 100));`;
  assertEquals(await printed(dir, code, { flags: ["--allow-all", ...counting(false)] }), "100 0\n");
  assertEquals(await printed(dir, code, { flags: ["--allow-all", ...counting(true)] }), "100 2\n");
});
