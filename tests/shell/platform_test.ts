import { LimitedTransformStream } from "@std/streams/limited-transform-stream";
import { TextLineStream } from "@std/streams/text-line-stream";
import * as T from "@terrapin/shell";
import { assert, assertEquals, fails, plant, preload, printed, test } from "../support.ts";

test("Shells and stages are the platform's own classes", async () => {
  assert(
    T.yes() instanceof ReadableStream && T.grep("x") instanceof TransformStream && T.$`cat` instanceof TransformStream,
  );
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

/** Has a script print a line when the platform's stream classes are first named. */
const NAMING_SPY = preload(`let told = false;
  for (const name of ["ReadableStream", "TransformStream", "WritableStream"]) {
    const value = globalThis[name];
    Object.defineProperty(globalThis, name, { get: () => (told ||= !console.log("named"), value) });
  }`);

test("a script that only works on files never makes Deno load its streams", async (dir) => {
  const code = `await T.writeJson("a", [1]); await T.readJson("a"); await T.mv("a", "b"); await T.rm("b");
    console.log("before"); T.select([]); console.log("after");`;
  assertEquals(await printed(dir, code, { flags: ["--allow-all", ...NAMING_SPY] }), "before\nnamed\nafter\n");
});

test("the platform's classes are in place for whichever use comes first", async (dir) => {
  const firstUses = [
    "T.Shell.prototype instanceof ReadableStream",
    "'locked' in T.Shell.prototype",
    "T.Shell.prototype[Symbol.toStringTag] === ReadableStream.prototype[Symbol.toStringTag]",
    "T.select([]) && Object.getPrototypeOf(T.Shell) === ReadableStream",
    "await new Response(new (class extends T.Shell {})([new Uint8Array([65])])).text() === 'A'",
    "T.grep('a') instanceof TransformStream",
    "Object.prototype.toString.call(T.sort()) === Object.prototype.toString.call(new TransformStream())",
    "(await Array.fromAsync(ReadableStream.from(['a']).pipeThrough(T.$`cat`)))[0] === 'a'",
  ];
  const answers = await Promise.all(firstUses.map((use) => printed(dir, `console.log(${use});`)));
  assertEquals(firstUses.filter((_, i) => answers[i] !== "true\n"), []);
});
