import * as T from "@terrapin/shell";
import { assemble } from "../../io/sieve/assembler.ts";
import { Scanner } from "../../io/sieve/scanner.ts";
import { assertEquals, chunked, encode, fails, fc, holds, latin1, plant, printed, script, test } from "../support.ts";

const { Bytes } = T;
/** Enough lines for a reader to set up its sieve. */
const LEAD = encode(`${"-".repeat(999)}\n`.repeat(270));
const LEAD_LINES = 270;

test("the assembler encodes constants, offsets and locals of any size", () => {
  const constants = [0, 63, 64, 127, 128, 8191, 8192, 2 ** 31 - 1, -1, -64, -65, -8193, -(2 ** 31)];
  const routines = Object.fromEntries(constants.map((value) => [`c${value}`, { parameters: [], body: `${value}` }]));
  const locals = Array.from({ length: 3000 }, (_, i) => `(local.set $v${i} ${i})`).join("");
  routines.far = {
    parameters: ["$x"],
    body: `${locals} (i32.store offset=70000 0 (i32.add $x $v2999)) (i32.load 70000)`,
  };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(assemble(routines, 70_004)));
  assertEquals(constants.map((value) => exports[`c${value}`]()), constants);
  assertEquals(exports.far(1), 3000);
});

test("the scanner and TextDecoder agree on what is valid UTF-8", () => {
  const scanner = Scanner.for({ texts: [], caseless: false }, false);
  const decoder = new TextDecoder();
  const edges = [0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf];
  const all = [...edges, 0xe0, 0xe1, 0xec, 0xed, 0xee, 0xf0, 0xf1, 0xf3, 0xf4, 0xf5, 0xff];
  const few = [0x41, 0x80, 0xbf, 0xc2, 0xe1, 0xf1];
  let count = 0;
  for (const four of all.flatMap((a) => all.flatMap((b) => few.flatMap((c) => few.map((d) => [a, b, c, d]))))) {
    const lines = Uint8Array.of(10, ...Array(count++ % 67).fill(32), ...four, 10);
    const isValid = !decoder.decode(lines).includes("\ufffd");
    assertEquals(scanner.gather(lines, 1, true) !== undefined, isValid, `${four}`);
  }
});

const MATCHERS = ["a", "aba", "bé", "ОШИБКА", "😀", " ".repeat(70), /ab/i, /aa|bé|Ж/, /AB|é b/i, /a.*b/, /\*/i];
const odd = fc.string({
  unit: fc.constantFrom("a", "A", "b", "ab", "é", "Ж", "ОШИБКА", "€", "😀", "*", "\r", " ", " ".repeat(35)),
  maxLength: 5,
});
const filler = fc.constantFrom("0123456789 +\n", "\n", "ОШИБКИ нет\r\n", `${"1".repeat(300)}\n`);
const texts = fc.array(fc.tuple(filler, fc.nat(40), odd), { minLength: 1, maxLength: 60, size: "max" })
  .map((parts) => parts.map(([line, count, odd]) => `${line.repeat(count)}${odd}`).join("\n"));
const linesOf = (text) => text === "" ? [] : text.replace(/\r?\n$/, "").split(/\r?\n/);
const isHit = (matcher, line) => typeof matcher === "string" ? line.includes(matcher) : matcher.test(line);

test("dropping lines undecoded changes no match and no count", async () => {
  await holds([texts, fc.constantFrom(...MATCHERS), fc.array(fc.nat())], async (text, matcher, cuts) => {
    const lines = () => T.select([LEAD, ...chunked(encode(text), cuts)]).pipe(Bytes.lines());
    assertEquals(await lines().pipe(T.grep(matcher)).toArray(), linesOf(text).filter((line) => isHit(matcher, line)));
    assertEquals(await lines().count(), LEAD_LINES + linesOf(text).length);
  }, 400);
});

test("lines keep their numbers when others are dropped", async (dir) => {
  await holds([texts, fc.constantFrom(...MATCHERS), fc.integer({ min: 1, max: 30 })], async (part, matcher, times) => {
    const text = part.repeat(times);
    plant(dir, { f: await Bytes.strict([LEAD, LEAD.subarray(0, 60_000), encode(text)]) });
    const expected = linesOf(text).map((text, i) => ({ path: `${dir}/f`, line: LEAD_LINES + 61 + i, text }));
    assertEquals(
      await T.select([`${dir}/f`]).pipe(T.grepFiles(matcher)).toArray(),
      expected.filter(({ text }) => isHit(matcher, text)),
    );
  }, 60);
});

test("a fault in a line that would be dropped is reported with its number, after the matches before it", async () => {
  const fault = fc.constantFrom("\xe9", "\x80", "\xd0", "\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x82");
  await holds([texts, fault, texts, fc.array(fc.nat())], async (before, fault, after, cuts) => {
    const bytes = await Bytes.strict([encode(`${before}\n`), latin1(`${fault}\n`), encode(after)]);
    const lines = () => T.select([LEAD, ...chunked(bytes, cuts)]).pipe(Bytes.lines({ onInvalid: "throw" }));
    const good = linesOf(`${before}\n`);
    const where = `line ${LEAD_LINES + good.length + 1} is not valid`;
    const seen = [];
    await fails(lines().pipe(T.grep("Ж")).forEach((line) => seen.push(line)), where);
    assertEquals(seen, good.filter((line) => line.includes("Ж")));
    await fails(lines().count(), where);
  }, 200);
});

test("a large file draws one exact warning, and is searched as well without WebAssembly", async (dir) => {
  const russian = encode("ИНФО всё хорошо\nОШИБКА диска\nИНФО снова хорошо\n".repeat(20_000));
  plant(dir, { good: russian, bad: await Bytes.strict([russian, latin1("caf\xe9\n"), russian, latin1("\xff\n")]) });
  const code = (name) =>
    `console.log(await T.input("${name}").pipe(T.grep("ОШИБКА")).count(), await T.input("${name}", { onInvalid: "keep" }).count());`;
  const { stdout, stderr } = await script(dir, code("good") + code("bad"));
  assertEquals(stdout, "20000 60000\n40000 120002\n");
  assertEquals(stderr.match(/line \d+|Bytes\.input/g), ["line 60001", "Bytes.input"]);
  assertEquals(await printed(dir, `delete globalThis.WebAssembly; ${code("good")}`), "20000 60000\n");
});

test("searches that take turns do not disturb each other", async (dir) => {
  const lines = (word) => Array.from({ length: 80_000 }, (_, i) => `${i % 7 ? "other" : word} ${i}`);
  plant(dir, { a: lines("left").join("\n"), b: lines("right").join("\n") });
  const found = await T.paste(T.input(`${dir}/a`).pipe(T.grep("left")), T.input(`${dir}/b`).pipe(T.grep("right")))
    .toArray();
  assertEquals(found, Array.from({ length: 11_429 }, (_, i) => [`left ${7 * i}`, `right ${7 * i}`]));
});
