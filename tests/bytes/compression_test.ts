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
  holds,
  PRINT_PEAK,
  printed,
  test,
} from "../support.ts";

const { Bytes } = T;
const FORMATS = ["gzip", "deflate", "deflate-raw", "brotli", "zstd"];
const text = Array.from({ length: 20_000 }, (_, i) => `line ${i * i % 9973} of ${i}\n`).join("");
const sample = encode(text);
const pack = (chunks, options) => Bytes.strict(T.select(chunks).pipe(Bytes.compress(options)));
const unpack = async (chunks, options) => decode(await Bytes.strict(T.select(chunks).pipe(Bytes.decompress(options))));
const cuts = fc.array(fc.nat(), { maxLength: 10, size: "max" });

test("it works both ways with the real gzip and zstd, at every level", async () => {
  const part = text.slice(0, 100_000);
  for (const [format, top, flags] of [["gzip", 9, []], ["zstd", 22, ["--ultra", "--stream-size=100000"]]]) {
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

test("concatenated streams are read whole, however they are chunked", async () => {
  await holds(
    [fc.constantFrom(...FORMATS), fc.array(fc.string(), { minLength: 1, maxLength: 4 }), cuts, fc.nat(9)],
    async (format, parts, cuts, zeros) => {
      const members = await Promise.all(parts.map((part) => pack([encode(part)], { format })));
      const whole = await Bytes.strict([...members, new Uint8Array(format === "gzip" ? zeros : 0)]);
      const options = ["brotli", "deflate-raw"].includes(format) ? { format } : {};
      for (const chunks of [chunked(whole, cuts), members, Array.from(whole, (byte) => Uint8Array.of(byte))]) {
        assertEquals(await unpack(chunks, options), parts.join(""));
      }
    },
    300,
  );
  const skippable = Uint8Array.of(0x50, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 7, 7);
  assertEquals(await unpack([skippable, await pack([encode("a")], { format: "zstd" }), skippable]), "a");
});

test("output that exactly fills the buffer is not mistaken for more", async () => {
  for (const format of FORMATS) {
    for (const size of [65_535, 65_536, 131_072]) {
      const packed = await pack([sample.subarray(0, size)], { format });
      assert(await unpack([packed, packed], { format }) === text.slice(0, size).repeat(2), `${format} ${size}`);
    }
  }
});

test("the output does not depend on how the input was chunked", async () => {
  await holds([fc.constantFrom(...FORMATS), fc.constantFrom(0, 1, 6), cuts], async (format, level, cuts) => {
    assertEquals(
      (await pack(chunked(sample, cuts), { format, level })).length,
      (await pack([sample], { format, level })).length,
    );
  }, 25);
});

test("input that is cut short at any point is an error", async () => {
  for (const format of FORMATS) {
    const packed = await pack([sample.subarray(0, 300)], { format });
    for (let length = 0; length < packed.length; length++) {
      await fails(unpack([packed.subarray(0, length)], { format }), length ? "truncated" : "empty");
      if (length > 0) await fails(unpack([packed, packed.subarray(0, length)], { format }), "Cannot decompress");
    }
  }
});

test("a fault comes after the data that was good", async () => {
  for (const format of ["gzip", "deflate", "zstd"]) {
    const packed = await pack([sample], { format });
    const badSum = packed.map((byte, i) => i === packed.length - 1 ? ~byte : byte);
    for (
      const [chunks, least] of [[[packed.subarray(0, -2)], text.length], [[badSum], text.length], [[
        packed,
        encode("junk"),
      ], text.length], [[packed.subarray(0, packed.length * 0.9)], 100_000]]
    ) {
      const seen = [];
      await fails(
        T.select(chunks).pipe(Bytes.decompress()).forEach((chunk) => seen.push(chunk)),
        Deno.errors.InvalidData,
        format,
      );
      const good = decode(await Bytes.strict(seen));
      assert(text.startsWith(good) && good.length >= least, `${format}: ${good.length}`);
    }
  }
  await fails(unpack([sample]), "not gzip, deflate or zstd");
});

test("a thousandfold expansion is read in flat memory, and maxOutputBytes stops it", async (dir) => {
  const zeros = new Uint8Array(1e6);
  await Bytes.output(`${dir}/bomb`, T.endless().take(600).map(() => zeros).pipe(Bytes.compress()));
  const code =
    `console.log(await T.Bytes.input("bomb").pipe(T.Bytes.decompress()).reduce((n, c) => n + c.length, 0)); ${PRINT_PEAK}`;
  const [size, peak] = (await printed(dir, code)).split("\n").map(Number);
  assertEquals(size, 6e8);
  assert(peak < 200, `${peak} MB`);
  let seen = 0;
  const limited = Bytes.input(`${dir}/bomb`).pipe(Bytes.decompress({ maxOutputBytes: 100_000 }));
  await fails(limited.forEach((chunk) => seen += chunk.length), RangeError, "maxOutputBytes", `${dir}/bomb`);
  assertEquals(seen, 100_000);
  assertEquals(await unpack([await pack([encode("abc")])], { maxOutputBytes: 3 }), "abc");
});
