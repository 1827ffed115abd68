import * as T from "@terrapin/shell";
import { assertEquals, fails, modeOf, plant, script, sh, test } from "../support.ts";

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

test("a large file is copied with the destination's mode, not the source's", async (dir) => {
  const large = await Bytes.strict(Array(20).fill(data));
  plant(dir, { from: large, old: "" });
  await sh(dir, "chmod 500 from; chmod 640 old");
  for (const [name, mode] of [["new", 0o666 & ~Deno.umask()], ["old", 0o640], ["old", 0o640]]) {
    await Bytes.output(`${dir}/${name}`, Bytes.input(`${dir}/from`));
    assertEquals([await sh(dir, `cmp from ${name}`), modeOf(`${dir}/${name}`)], ["", mode]);
  }
  const rest = Bytes.input(`${dir}/from`);
  const reader = rest.getReader();
  const { value: first } = await reader.read();
  reader.releaseLock();
  await Bytes.output(`${dir}/new`, rest);
  assertEquals(await T.du(`${dir}/new`), large.length - first.length);
});

test("every stage of bytes can read a command, whose buffers are reused", async (dir) => {
  const text = "é".repeat(9) + "\n";
  plant(dir, { f: "\ufeff" + text.repeat(30_000) });
  const slowly = (command) =>
    Bytes.inshell(`${command} >all; head -c 3 all; sleep 0.05; tail -c +4 all; sleep 0.05`, { cwd: dir });
  assertEquals(await slowly("cat f").pipe(Bytes.lines(), T.uniq()).toArray(), [text.trim()]);
  assertEquals((await slowly("cat f").pipe(Bytes.toUTF8()).toArray()).join("").length, 300_001);
  assertEquals(await slowly("cat f").pipe(Bytes.compress(), Bytes.decompress(), Bytes.lines()).count(), 30_000);
  assertEquals(await slowly("gzip -c f f").pipe(Bytes.decompress(), Bytes.lines()).count(), 60_000);
});

test("Bytes.stdin goes on where readline stopped", async (dir) => {
  const stdin = await Bytes.strict([Uint8Array.of(104, 105, 10), data]);
  const code =
    `await T.Bytes.stderr(new TextEncoder().encode(await T.readline())); await T.Bytes.stdout(T.Bytes.stdin());`;
  const { bytes, stderr } = await script(dir, code, { stdin, flags: [] });
  assertEquals(stderr, "hi");
  assertEquals(bytes, data);
});

test("strict is right for a source that uses one buffer again", async () => {
  function* letters(buffer) {
    for (const byte of [65, 66, 67]) yield buffer.fill(byte);
  }
  assertEquals(await Bytes.strict(letters(new Uint8Array(1))), Uint8Array.of(65, 66, 67));
});
