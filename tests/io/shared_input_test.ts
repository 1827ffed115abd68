import * as T from "@terrapin/shell";
import { assertEquals, chunked, encode, fc, holds, latin1, plant, printed, test, utf16 } from "../support.ts";

const { Bytes } = T;

/** Something that can be read like an open file, and gives these chunks. */
function handleOf(chunks) {
  const left = chunks.filter((chunk) => chunk.length > 0);
  return { read: (space) => Promise.resolve(left.length === 0 ? null : (space.set(left[0]), left.shift().length)) };
}

test("after a heading in any encoding, Bytes.inhandle gives the file's own bytes", async (dir) => {
  const body = Uint8Array.from({ length: 200_000 }, (_, i) => i * 7 + (i >> 8));
  const headings = [
    [latin1("caf\xe9\r\n"), { encoding: "windows-1252" }, "café"],
    [latin1("\x82\xa0\n"), { encoding: "shift_jis" }, "あ"],
    [latin1("\xa4\x40\n"), { encoding: "big5" }, "一"],
    [latin1('\x1b$B$"\x1b(B\n'), { encoding: "iso-2022-jp" }, "あ"],
    [encode("é\n"), { onInvalid: "replace" }, "é"],
    [encode("\ufeffé\n"), { onInvalid: "throw" }, "é"],
    [utf16("\ufeff\u0a0a\u0d00\r\n", true), undefined, "\u0a0a\u0d00"],
    [utf16("é\n", false), { encoding: "utf-16be" }, "é"],
  ];
  for (const [heading, options, text] of headings) {
    plant(dir, { f: await Bytes.strict([heading, body]) });
    using file = await T.readonly(`${dir}/f`);
    assertEquals(await T.inhandle(file, options).first(), text);
    assertEquals(await Bytes.strict(Bytes.inhandle(file)), body, JSON.stringify(options));
  }
});

test("the bytes after any number of lines are exact, however they arrive", async () => {
  const line = fc.string({ unit: fc.constantFrom("a", "é", "\u0a0a", "\u0d0a", "😀"), maxLength: 4 });
  const saved = fc.constantFrom(
    [encode, { onInvalid: "replace" }],
    [(text) => utf16(text, true), { encoding: "utf-16le" }],
    [(text) => utf16(text, false), { encoding: "utf-16be", onInvalid: "replace" }],
  );
  const cuts = fc.array(fc.nat(), { maxLength: 30, size: "max" });
  await holds(
    [fc.array(line, { minLength: 1 }), fc.constantFrom("\n", "\r\n", "\r"), line, fc.nat(), saved, cuts],
    async (lines, ending, last, wanted, [save, options], cuts) => {
      const whole = [...lines.map((text) => text + ending), ...last === "" ? [] : [last]];
      const count = wanted % whole.length + 1;
      const handle = handleOf(chunked(save(whole.join("")), cuts));
      assertEquals(await T.inhandle(handle, options).take(count).toArray(), [...lines, last].slice(0, count));
      assertEquals(await Bytes.strict(Bytes.inhandle(handle)), save(whole.slice(count).join("")));
    },
    1500,
  );
});

test("a reader with other options goes on in the encoding that the byte order mark gave", async () => {
  const handle = handleOf([utf16("\ufeffa\n", true), utf16("é\n", true)]);
  assertEquals(await T.inhandle(handle).first(), "a");
  assertEquals(await T.inhandle(handle, { onInvalid: "throw" }).toArray(), ["é"]);
});

test("no line is lost where Deno lacks a way to let go of stdin", async (dir) => {
  const code = (missing) => `
    const methods = Object.getPrototypeOf(Deno.stdin);
    const keys = Object.getOwnPropertySymbols(methods).filter((key) => ${missing}.test(key.description));
    for (const key of keys) delete methods[key];
    { await using lines = T.stdin(); lines.count().catch(() => {}); await T.sleep(0.01); }
    await T.touch("asked");
    console.log(keys.length, await T.stdin().toArray());`;
  const around = `rm -f asked; (until test -e asked; do sleep 0.02; done; sleep 0.1; echo late) | "$@"`;
  assertEquals(await printed(dir, code(/^(UN)?REF$/), { around }), '2 [ "late" ]\n');
  assertEquals(await printed(dir, code(/^REF$/), { around }), '1 [ "late" ]\n');
});
