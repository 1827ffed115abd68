// The tests that both ways of decompressing must pass.

import * as T from "@terrapin/shell";
import { assert, assertEquals, chunked, decode, encode, fails, fc, holds, isBefore, test } from "../support.ts";

const { Bytes } = T;
export const HAS_ZSTD = !isBefore("2.6.9");
export const FORMATS = ["gzip", "deflate", "deflate-raw", "brotli", ...HAS_ZSTD ? ["zstd"] : []];
export const text = Array.from({ length: 20_000 }, (_, i) => `line ${i * i % 9973} of ${i}\n`).join("");
export const sample = encode(text);
export const pack = (chunks, options) => Bytes.strict(T.select(chunks).pipe(Bytes.compress(options)));
export const unpack = async (chunks, options) =>
  decode(await Bytes.strict(T.select(chunks).pipe(Bytes.decompress(options))));
export const cuts = fc.array(fc.nat(), { maxLength: 10, size: "max" });

/** The formats that are recognised by their first bytes. */
const SIGNED = FORMATS.filter((format) => !["deflate-raw", "brotli"].includes(format));

/** `withheld` is how many good bytes may be lost just before a fault. */
export function testDecompression(by, { withheld, runs }) {
  test(`${by}: concatenated streams are read whole, however they are chunked`, async () => {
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
      runs,
    );
    if (!HAS_ZSTD) return;
    const skippable = Uint8Array.of(0x50, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 7, 7);
    assertEquals(await unpack([skippable, await pack([encode("a")], { format: "zstd" }), skippable]), "a");
  });

  test(`${by}: output that exactly fills the buffer is not mistaken for more`, async () => {
    for (const format of FORMATS) {
      for (const size of [65_535, 65_536, 131_072]) {
        const packed = await pack([sample.subarray(0, size)], { format });
        assert(await unpack([packed, packed], { format }) === text.slice(0, size).repeat(2), `${format} ${size}`);
      }
    }
  });

  test(`${by}: input that is cut short at any point is an error`, async () => {
    for (const format of FORMATS) {
      const packed = await pack([sample.subarray(0, 300)], { format });
      for (let length = 0; length < packed.length; length++) {
        await fails(unpack([packed.subarray(0, length)], { format }), length ? "truncated" : "empty");
        if (length > 0) await fails(unpack([packed, packed.subarray(0, length)], { format }), "Cannot decompress");
      }
    }
  });

  test(`${by}: a fault comes after the data that was good`, async () => {
    for (const format of SIGNED) {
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
        assert(text.startsWith(good) && good.length >= least - withheld, `${format}: ${good.length}`);
      }
    }
    await fails(unpack([sample]), "not gzip, deflate or zstd");
  });

  test(`${by}: junk after a good stream is not called corrupt, and costs none of the data`, async () => {
    for (const format of SIGNED) {
      const packed = await pack([encode("good")], { format });
      for (const junk of ["\n", "ab", "some junk", "\0\0junk"].map(encode)) {
        for (const chunks of [[packed, junk], [await Bytes.strict([packed, junk])]]) {
          for (const options of [{}, { format }]) {
            const seen = [];
            const reading = T.select(chunks).pipe(Bytes.decompress(options)).forEach((chunk) => seen.push(chunk));
            await fails(
              reading,
              Deno.errors.InvalidData,
              `its ${format} data is whole, but other bytes follow its end`,
            );
            assert(decode(await Bytes.strict(seen)) === "good" || withheld > 0);
          }
        }
      }
      await fails(unpack([sample], { format }), `it is not ${format} data`);
      await fails(unpack([packed.with(-1, ~packed.at(-1))]), `the ${format} data is corrupt`);
    }
  });

  test(`${by}: a window that is too large is named, with the option that allows it`, async () => {
    await fails(unpack([await pack([sample], { format: "deflate" })], { windowBits: 9 }), "a larger window");
    if (!HAS_ZSTD) return;
    const long = (bits) => T.$`zstd --long=${bits}`.with({ stdin: "far" }).bytes();
    assertEquals(await unpack([await long(27)]), "far");
    for (const bits of [28, 31]) {
      const packed = await long(bits);
      for (const chunks of [[packed], Array.from(packed, (byte) => Uint8Array.of(byte))]) {
        await fails(unpack(chunks), `a window of ${2 ** (bits - 20)} MiB`, `Bytes.decompress({ windowBits: ${bits} })`);
      }
      assertEquals(await unpack([packed], { windowBits: bits }), "far");
    }
  });
}
