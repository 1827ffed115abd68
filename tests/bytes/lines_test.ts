import * as T from "@terrapin/shell";
import { assertEquals, chunked, encode, fails, fc, holds, latin1, test, utf16 } from "../support.ts";

const { Bytes } = T;
const split = (chunks, options) => T.select(chunks).pipe(Bytes.lines(options)).toArray();
const cuts = fc.array(fc.nat(), { maxLength: 12, size: "max" });

function model(text) {
  const lines = text.split(text.includes("\n") ? /\r?\n/ : "\r");
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

test("lines are the same for every chunking and encoding", async () => {
  const text = fc.string({
    unit: fc.constantFrom("a", "é", "€", "😀", "\r", "\n", "\r\n", "\ufffd"),
    maxLength: 12,
    size: "max",
  });
  const encodings = [
    encode,
    (s) => encode(`\ufeff${s}`),
    (s) => utf16(`\ufeff${s}`, true),
    (s) => utf16(`\ufeff${s}`, false),
  ];
  await holds([text, fc.constantFrom(...encodings), cuts], async (text, save, cuts) => {
    assertEquals(await split(chunked(save(text), cuts), { onInvalid: "throw" }), model(text));
  }, 1500);
});

test("any bytes come back unchanged, however they are chunked", async () => {
  const byte = fc.oneof(
    fc.integer({ min: 14, max: 255 }),
    fc.constantFrom(10, 0x80, 0xbf, 0xe2, 0xed, 0xa0, 0xf0, 0x9f),
  );
  await holds([fc.array(byte, { maxLength: 20, size: "max" }), cuts], async (middle, cuts) => {
    const bytes = Uint8Array.of(97, ...middle, 10);
    const lines = await split(chunked(bytes, cuts), { onInvalid: "keep" });
    assertEquals(await Bytes.strict(T.select(lines).pipe(Bytes.unlines())), bytes);
    assertEquals(await split(chunked(bytes, cuts), { onInvalid: "replace" }), model(new TextDecoder().decode(bytes)));
  }, 1000);
});

test("the limit on a line does not depend on the chunking", async () => {
  const text = fc.string({ unit: fc.constantFrom("a", "a", "\n", "\r\n"), maxLength: 14, size: "max" });
  await holds([text, cuts], async (text, cuts) => {
    const reading = split(chunked(encode(text), cuts), { maxLineLength: 2 });
    const long = model(text).findIndex((line) => line.length > 2);
    if (long < 0) assertEquals(await reading, model(text));
    else await fails(reading, RangeError, `line ${long + 1} `, "maxLineLength");
  }, 500);
  assertEquals(await split([encode("ab\rcd\ref\r"), encode("\ngh")], { maxLineLength: 2 }), ["ab", "cd", "ef", "gh"]);
});

test("a 50 MB line is read, and an endless one is refused", async () => {
  const chunk = encode("x".repeat(5000));
  assertEquals((await split(Array(10_000).fill(chunk)))[0].length, 50_000_000);
  await fails(split(T.endless().map(() => chunk)), "line 1 is longer than 67108864");
});

test("an invalid byte throws only after the lines before it", async () => {
  const seen = [];
  const lines = T.select([latin1("a\nb\ncaf\xe9\n")]).pipe(Bytes.lines({ onInvalid: "throw" }));
  await fails(lines.forEach((line) => seen.push(line)), "line 3", "encoding");
  assertEquals(seen, ["a", "b"]);
  await fails(split([Uint8Array.of(0xff, 0xfe, 97, 0, 0, 0xd8, 10, 0)]), "not valid UTF-16LE");
  await fails(split([Uint8Array.of(0xff, 0xfe, 0, 0, 97, 0, 0, 0)]), "UTF-32");
});

test("text with a NUL in it is not taken for UTF-16", async () => {
  for (const text of ["a\0b", "\0", "ab\0", "./one\0./two\0"]) assertEquals(await split([encode(`${text}\n`)]), [text]);
});

test("fromUTF8 and toUTF8 cope with split characters", async () => {
  assertEquals(await Bytes.strict(T.select(["a\ud83d", "\ude00", ""]).pipe(Bytes.fromUTF8())), encode("a😀"));
  await holds([fc.string({ unit: "binary" }), cuts], async (text, cuts) => {
    assertEquals((await T.select(chunked(encode(text), cuts)).pipe(Bytes.toUTF8()).toArray()).join(""), text);
  });
  await fails(T.sh(T.select([encode("é"), latin1("a\xff")]).pipe(Bytes.toUTF8())), "offset 3");
  await fails(T.sh(T.select([latin1("a\xe2\x82")]).pipe(Bytes.toUTF8())), "offset 1");
});
