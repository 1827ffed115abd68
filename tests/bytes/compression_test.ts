import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertThrows,
  chunked,
  decode,
  encode,
  fails,
  fc,
  FREEING_AT_ONCE,
  holds,
  isBefore,
  PRINT_PEAK,
  printed,
  test,
} from "../support.ts";
import { cuts, FORMATS, HAS_ZSTD, pack, sample, testDecompression, text, unpack } from "./compression_cases.ts";

const { Bytes } = T;

test("it works both ways with the real gzip and zstd, at every level", async () => {
  const part = text.slice(0, 100_000);
  for (const [format, top, flags] of [["gzip", 9, []], ["zstd", 22, ["--ultra", "--stream-size=100000"]]]) {
    if (!FORMATS.includes(format)) continue;
    for (let level = 0; level <= top; level++) {
      const ours = await pack([encode(part)], { format, level });
      assert(await T.$`${format} -dc`.with({ stdin: ours }).text() === part.replace(/\n$/, ""), `${format} ${level}`);
      const theirs = await T.$`${format} ${flags} -${level || 1}`.with({ stdin: part }).bytes();
      assert(await unpack([theirs]) === part, `${format} ${level}`);
    }
  }
  assert((await pack([sample], { level: 0 })).length > sample.length);
  assert((await pack([sample], { level: 9 })).length < (await pack([sample], { level: 1 })).length);
});

test("every window size works in every format", async () => {
  for (const format of FORMATS) {
    for (let windowBits = 9; windowBits <= Bytes.defaultWindowBits; windowBits++) {
      const packed = await pack([sample], { format, windowBits });
      assert(await unpack([packed], { format, windowBits }) === text, `${format} ${windowBits}`);
      if (format === "deflate") assertEquals((packed[0] >> 4) + 8, windowBits);
      if (format === "gzip") assert(decode(await T.$`gzip -d`.with({ stdin: packed }).bytes()) === text);
    }
  }
  assertThrows(() => Bytes.compress({ windowBits: 16 }), TypeError, "9 to 15");
  assertThrows(() => Bytes.compress({ level: 10 }), TypeError, "0 to 9");
  assertThrows(() => Bytes.compress({ format: "zip" }), TypeError, "gzip");
});

test("the output does not depend on how the input was chunked", async () => {
  await holds([fc.constantFrom(...FORMATS), fc.constantFrom(0, 1, 6), cuts], async (format, level, cuts) => {
    assertEquals(
      (await pack(chunked(sample, cuts), { format, level })).length,
      (await pack([sample], { format, level })).length,
    );
  }, 25);
});

testDecompression("the handle", { withheld: 0, runs: 300 });

test("a thousandfold expansion is read in flat memory, and maxOutputBytes stops it", async (dir) => {
  const zeros = new Uint8Array(1e6);
  await Bytes.output(`${dir}/bomb`, T.endless().take(600).map(() => zeros).pipe(Bytes.compress()));
  const code =
    `console.log(await T.Bytes.input("bomb").pipe(T.Bytes.decompress()).reduce((n, c) => n + c.length, 0)); ${PRINT_PEAK}`;
  const [size, peak] = (await printed(dir, code, { flags: FREEING_AT_ONCE })).split("\n").map(Number);
  assertEquals(size, 6e8);
  // Older Denos let more dead chunks gather before they free them.
  assert(peak < (isBefore("2.9") ? 350 : 200), `${peak} MB`);
  let seen = 0;
  const limited = Bytes.input(`${dir}/bomb`).pipe(Bytes.decompress({ maxOutputBytes: 100_000 }));
  await fails(limited.forEach((chunk) => seen += chunk.length), RangeError, "maxOutputBytes", `${dir}/bomb`);
  assertEquals(seen, 100_000);
  assertEquals(await unpack([await pack([encode("abc")])], { maxOutputBytes: 3 }), "abc");
});

test("CompressionStream does the work unless an option needs more, and gets small chunks merged", async () => {
  const Real = CompressionStream;
  const sizes = [];
  globalThis.CompressionStream = function (format) {
    const { writable, readable } = new Real(format);
    const writer = writable.getWriter();
    const write = (chunk) => (sizes.push(chunk.length), writer.write(chunk));
    return { readable, writable: new WritableStream({ write, close: () => writer.close() }) };
  };
  const writesFor = async (options) => {
    const crumbs = Array.from({ length: 3000 }, (_, i) => sample.subarray(i * 10, i * 10 + 10));
    assertEquals(await unpack([await pack(crumbs, options)], { format: options?.format }), text.slice(0, 30_000));
    return sizes.splice(0);
  };
  try {
    for (const options of [undefined, { format: "deflate" }, { format: "deflate-raw", level: 6, windowBits: 15 }]) {
      assertEquals(await writesFor(options), [30_000]);
    }
    for (const options of [{ level: 1 }, { windowBits: 12 }, { format: "brotli", windowBits: 15 }]) {
      assertEquals(await writesFor(options), []);
    }
  } finally {
    globalThis.CompressionStream = Real;
  }
});

test("compressing passes on its source's error, stops with its reader, and gives chunks that can be kept", async () => {
  for (const options of [{}, { level: 1 }, ...FORMATS.map((format) => ({ format }))]) {
    const failing = T.select([1, 2]).map((n) => n === 1 ? sample : T.die("the source failed"));
    await fails(Bytes.strict(failing.pipe(Bytes.compress(options))), "the source failed");
    const noise = T.endless().map(() => crypto.getRandomValues(new Uint8Array(65_536)));
    assertEquals(await noise.pipe(Bytes.compress(options)).take(2).count(), 2);
    const kept = ReadableStream.from([sample, sample]).pipeThrough(Bytes.compress(options));
    assert(await unpack(await Array.fromAsync(kept), { format: options.format }) === text + text);
    assertEquals(await unpack([await pack([], options)], { format: options.format }), "");
  }
});

test("bytes that do not shrink come back whole", async () => {
  let state = 1;
  const noise = Uint8Array.from({ length: 600_000 }, () => (state = state * 48271 % 2147483647) >> 8);
  for (const options of FORMATS.flatMap((format) => [{ format }, { format, level: 0 }, { format, level: 5 }])) {
    const packed = T.select([await pack([noise], options)]);
    const back = await Bytes.strict(packed.pipe(Bytes.decompress({ format: options.format })));
    assert(back.length === noise.length && back.every((byte, i) => byte === noise[i]), JSON.stringify(options));
  }
});

test("unknown options and extra arguments are refused", () => {
  assertThrows(() => Bytes.compress({ quality: 9 }), TypeError, 'no option "quality"');
  assertThrows(() => Bytes.compress("gzip"), TypeError, "an object of options");
  assertThrows(() => Bytes.compress({}, { level: 9 }), TypeError, "takes one argument");
  assertThrows(() => Bytes.decompress({ maxOutputLength: 9 }), TypeError, "write maxOutputBytes");
  assertThrows(() => Bytes.decompress({}, "gzip"), TypeError, "takes one argument");
});

test("a Deno without zstd names the version that has it", async () => {
  const theirs = await T.$`zstd`.with({ stdin: "a" }).bytes();
  for (const work of [() => pack([sample], { format: "zstd" }), () => unpack([theirs])]) {
    await fails(work, Deno.errors.NotSupported, `zstd needs Deno 2.6.9 or later, and this is ${Deno.version.deno}`);
  }
}, { ignore: HAS_ZSTD });

test("the options count as they were at the call", async () => {
  const [packing, unpacking] = [{ format: "gzip" }, { maxOutputBytes: 1 }];
  const stages = [T.Bytes.compress(packing), T.Bytes.decompress(unpacking)];
  packing.format = "deflate";
  unpacking.maxOutputBytes = 100;
  const packed = await T.Bytes.strict(T.select([new Uint8Array(9)]).pipe(stages[0]));
  assertEquals([...packed.subarray(0, 2)], [0x1f, 0x8b]);
  await fails(T.Bytes.strict(T.select([packed]).pipe(stages[1])), "maxOutputBytes");
});

test("options that are inherited count too", async () => {
  class Packing {
    get format() {
      return "deflate";
    }
  }
  const packed = await T.Bytes.strict(T.select([new Uint8Array(9)]).pipe(T.Bytes.compress(new Packing())));
  assertEquals(packed[0], 0x78);
  const unpacking = Object.create({ format: "deflate", maxOutputBytes: 1 });
  await fails(T.Bytes.strict(T.select([packed]).pipe(T.Bytes.decompress(unpacking))), "maxOutputBytes");
});
