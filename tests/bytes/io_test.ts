import * as T from "@terrapin/shell";
import { assertEquals, fails, plant, script, test } from "../support.ts";

const { Bytes } = T;
const data = Uint8Array.from({ length: 300_000 }, (_, i) => i * 7 + (i >> 16));

test("the sinks and sources of bytes carry them unchanged", async (dir) => {
  const [a, b] = [`${dir}/a`, `${dir}/b`];
  await Bytes.writeBinaryFile(a, data.subarray(0, 100));
  await Bytes.appendBinaryFile(a, [data.subarray(100, 200)]);
  await Bytes.append(a, ReadableStream.from([data.subarray(200)]));
  await Bytes.output(b, Bytes.input(a));
  assertEquals(await Bytes.withBinaryFileContents(b, Bytes.strict), data);
  await Bytes.withBinaryFileContents(b, (chunks) => chunks.getReader().read());
  {
    using from = await T.readonly(a);
    using to = await T.writeonly(b);
    await from.seek(5, Deno.SeekMode.Start);
    await Bytes.outhandle(to, Bytes.inhandle(from));
  }
  assertEquals(Deno.readFileSync(b), data.subarray(5));
  await fails(Bytes.output(b, ["text"]), TypeError, "Bytes.unlines");
  assertEquals(Deno.readFileSync(b), data.subarray(5));
});

test("chunks that a consumer keeps are never overwritten", async (dir) => {
  plant(dir, { f: data });
  const sources = [
    Bytes.input(`${dir}/f`),
    Bytes.inproc("cat", [`${dir}/f`]),
    Bytes.input(`${dir}/f`).pipe(Bytes.compress({ level: 0 }), Bytes.decompress()),
    T.select(await Bytes.input(`${dir}/f`).pipe(Bytes.compress({ level: 0 })).toArray()).pipe(Bytes.decompress()),
  ];
  for (const source of sources) {
    const kept = [];
    await Bytes.output("/dev/null", source.map((chunk) => (kept.push(chunk), chunk)));
    assertEquals(await Bytes.strict(kept), data);
  }
  const written = [];
  await Bytes.outhandle({
    write: (chunk) => Promise.resolve(written.push(chunk.slice(0, 999)) && written.at(-1).length),
  }, data);
  assertEquals(await Bytes.strict(written), data);
});

test("Bytes.stdin goes on where readline stopped", async (dir) => {
  const stdin = await Bytes.strict([Uint8Array.of(104, 105, 10), data]);
  const code =
    `await T.Bytes.stderr(new TextEncoder().encode(await T.readline())); await T.Bytes.stdout(T.Bytes.stdin());`;
  const { bytes, stderr } = await script(dir, code, { stdin, flags: [] });
  assertEquals(stderr, "hi");
  assertEquals(bytes, data);
});
