import * as T from "@terrapin/shell";
import { assert, assertEquals, fails, fc, holds, latin1, plant, test } from "../support.ts";

const { P } = T;

/** For each way of reading, characters that encoding would not give back, and then an ordinary one. */
const SPELLINGS = [
  [{ encoding: "big5" }, ["\xa2\xcc", "\xa4\x51", "\xf9\xf9", "\xa2\xa4", "\x88\x62", "\xa4\x40"]],
  [{ encoding: "gb18030" }, ["\xa2\xe3", "\x80", "\x81\x30\x81\x30", "\x94\x39\xfc\x36", "\xa3\xa0", "\xd6\xd0"]],
  [{ encoding: "shift_jis" }, ["\x87\x90", "\x81\xe0", "\xfa\x5c", "\xed\x40", "\x93\xfa"]],
  [{ encoding: "euc-jp" }, ["\x8f\xb0\xa1", "\xad\xf0", "\xa2\xe2", "\xc6\xfc"]],
];
const bytesIn = (path) => String.fromCharCode(...Deno.readFileSync(path));

test("inplace keeps the bytes around a match in every encoding", async (dir) => {
  const saved = fc.constantFrom(...SPELLINGS).chain(([options, characters]) =>
    fc.tuple(fc.constant(options), fc.string({ unit: fc.constantFrom(...characters, "old", "\n", "\r\n", "\r") }))
  );
  const matchers = fc.constantFrom("old", /o.d/, P.text("old"));
  await holds([saved, matchers, fc.boolean()], async ([options, bytes], matcher, multiline) => {
    plant(dir, { f: latin1(bytes) });
    assertEquals(await T.inplace(matcher, "new!", `${dir}/f`, { ...options, multiline }), bytes.includes("old"));
    assertEquals(bytesIn(`${dir}/f`), bytes.replaceAll("old", "new!"));
  }, 300);
});

test("a line keeps its bytes far into a file, and wherever update moves it", async (dir) => {
  for (const [options, characters] of SPELLINGS) {
    const lines = characters.map((character) => `-${character}\n`).join("");
    const long = lines.repeat(12_000);
    plant(dir, { f: latin1(`${long}old\n${long}`), g: latin1(`z\n${lines}`) });
    await T.inplaceEntire("old", "new", `${dir}/f`, options);
    assertEquals(Deno.readFileSync(`${dir}/f`).join(), latin1(`${long}new\n${long}`).join());
    await T.update((all) => all.pipe(T.sortOn((line) => line[0])), `${dir}/g`, options);
    assertEquals(bytesIn(`${dir}/g`), `${lines}z\n`);
  }
});

test("invalid bytes that are read as U+FFFD stay in the lines that do not change", async (dir) => {
  const cases = [
    ["\xef\xbb\xbf\xff\r\nold\n\xc3", "\xef\xbb\xbf\xff\r\nnew\n\xc3"],
    ["\xff\xfe\0\xd8\n\0\x01\n\0\x01\n\0o\0l\0d\0", "\xff\xfe\0\xd8\n\0\x01\n\0\x01\n\0n\0e\0w\0"],
    ["\xfe\xff\xd8\0\0\n\x01\0\n\x01\0\n\0o\0l\0d", "\xfe\xff\xd8\0\0\n\x01\0\n\x01\0\n\0n\0e\0w"],
  ];
  for (const [before, after] of cases) {
    for (const multiline of [false, true]) {
      plant(dir, { f: latin1(before) });
      assert(await T.inplace("old", "new", `${dir}/f`, { onInvalid: "replace", multiline }));
      assertEquals(bytesIn(`${dir}/f`), after);
    }
  }
});

test("a match that parts a letter from its accent never leaves half of their bytes", async (dir) => {
  plant(dir, { f: latin1("\xa2\xcc\x88\x62\n") });
  await fails(T.inplace("Ê", "E", `${dir}/f`, { encoding: "big5" }), "cannot hold", "U+0304");
  assert(await T.inplace("\u0304", "", `${dir}/f`, { encoding: "big5" }));
  assertEquals(bytesIn(`${dir}/f`), "\xa2\xcc\x88\x66\n");
});

test("an edit that would leave half a character is refused, and one that removes both halves is not", async (dir) => {
  const path = `${dir}/f`;
  for (const options of [{}, { multiline: true }]) {
    for (const text of ["📦 b\n", "🚀 b\n"]) {
      plant(dir, { f: text });
      await fails(T.inplace(/^./, "", path, options), RangeError, "flag u");
      await fails(T.inplace(/^(.)(.)/, "$2", path, options), RangeError, "flag u");
      assertEquals(Deno.readTextFileSync(path), text);
      await T.inplace(/[^ -~\n]/, "", path, options);
      assertEquals(Deno.readTextFileSync(path), " b\n");
    }
  }
});
