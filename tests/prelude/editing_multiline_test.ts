import * as T from "@terrapin/shell";
import { regExps, subjects } from "../pattern/regexps.ts";
import { assert, assertEquals, encode, fails, fc, holds, names, plant, read, script, test, utf16 } from "../support.ts";

const { P } = T;
const multiline = true;

test("with multiline, untouched lines keep their endings and new ones get the file's", async (dir) => {
  const cases = [
    ["a\r\nb\nc\r\nd", "b\nc", "x\ny\nz", "a\r\nx\r\ny\r\nz\r\nd"],
    ["a\nb\r\nc\r\n", /\nc/, "\nC", "a\nb\r\nC\r\n"],
    ["a\nb\r\nc\r\nd\n", /(b\n)c(\nd)/, "$11\n2$2", "a\nb\r\n1\n2\r\nd\n"],
    ["a\rb\r", "a\nb", "b\r\nc\na", "b\rc\ra\r"],
    ["a\r\n\r\n\r\n\r\nb\r\n", /\n{3,}/, "\n\n", "a\r\n\r\nb\r\n"],
    ["a\r\nb", /\n?$/, "\n", "a\r\nb\r\n"],
    ["a\r\nb\r\n", /\n$/, "", "a\r\nb"],
    ["a\r\nb\r\n", /^/m, "> ", "> a\r\n> b\r\n> "],
    ["", /^/, "a\n", "a\n"],
    ["😀\n😀", /😀\n😀/, "😁\n🨀", "😁\n🨀"],
    ["1\r\n2\r\n", P.seq(P.decimal, P.newline, P.decimal), ([a, , b]) => a + b, "3\r\n"],
  ];
  for (const save of [encode, (text) => utf16(`\ufeff${text}`, true)]) {
    for (const [before, matcher, replacement, after] of cases) {
      plant(dir, { f: save(before) });
      assert(await T.inplace(matcher, replacement, `${dir}/f`, { multiline }));
      assertEquals(Deno.readFileSync(`${dir}/f`), save(after), JSON.stringify([before, read(`${dir}/f`)]));
    }
  }
  plant(dir, { f: "a\r\nb\n" });
  assertEquals(await T.inplace(/a\nb\n/, "$&", `${dir}/f`, { multiline }), false);
});

test("with multiline, a file is edited as its text would be", async (dir) => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", "\n", "😀", "😁"), maxLength: 8 });
  const few = fc.string({ unit: fc.constantFrom("a", "b", "\n", "😀", "😁"), minLength: 1, maxLength: 2 });
  await holds([text, few, text, fc.constantFrom("\n", "\r\n", "\r")], async (rest, old, by, ending) => {
    const before = `-\n${rest}`;
    plant(dir, { f: before.replaceAll("\n", ending) });
    const after = before.replaceAll(old, by);
    assertEquals(await T.inplace(old, by, `${dir}/f`, { multiline }), after !== before);
    assertEquals(read(`${dir}/f`), after.replaceAll("\n", ending));
  }, 300);
});

test("with multiline, a prefix and a suffix are those of the whole text", async (dir) => {
  const path = `${dir}/f`;
  plant(dir, { f: "a\r\na\r\na\r\n" });
  await T.inplacePrefix(/a/m, "1", path, { multiline });
  await T.inplaceSuffix(P.text("a\n").map(() => "3\n"), path, { multiline });
  assertEquals([
    await T.inplacePrefix(/a/m, "", path, { multiline }),
    await T.inplaceSuffix(/a/m, "", path, { multiline }),
  ], [false, false]);
  await T.inplaceEntire(/1\n.\n(.)\n/, "$&$1\n", path, { multiline });
  assertEquals(read(path), "1\r\na\r\n3\r\n3\r\n");
});

test("without multiline, a matcher that needs a line break is refused, and one that can do without is not", async (dir) => {
  plant(dir, { f: "a b\n" });
  const needing = [
    "a\nb",
    /a\r?\nb/,
    /\n+/,
    /a(?=\n)/,
    /a[\n]|b\n/,
    /(\w)\n\1/iu,
    P.seq("a", P.newline),
    P.plus(P.crlf),
  ];
  for (const matcher of needing) {
    await fails(T.inplace(matcher, "", `${dir}/f`), TypeError, "{ multiline: true }");
    await fails(T.inplaceSuffix(matcher, "", `${dir}/f`, { multiline: false }), TypeError, "inplaceSuffix");
  }
  const able = [
    /\s/,
    /[ \n]/,
    /\n| /,
    / \n?/,
    / (?!\n)/,
    /[^\nab]/,
    /[\r\n]* /,
    /\\n| /,
    P.space,
    P.choice(P.newline, " "),
  ];
  for (const matcher of able) {
    plant(dir, { f: "a b\n" });
    await T.inplace(matcher, "_", `${dir}/f`);
    assertEquals(read(`${dir}/f`), "a_b\n");
  }
  assertEquals(await T.inplace(/\\n/, "", `${dir}/f`), false);
  await fails(T.inplace("a\r\n", "", `${dir}/f`, { multiline }), TypeError, "write \\n");
  await fails(T.inplace("a", "", `${dir}/f`, { multiline: "yes" }), TypeError, "true or false");
  assertEquals(names(dir), ["f"]);
});

test("a matcher that needs CR or LF draws one warning, and still finds a stray CR", async (dir) => {
  plant(dir, { breaks: "a\nb\n", stray: "a\rb\n" });
  const run = (code) => script(dir, `import { inplace } from "@terrapin/shell"; ${code}`);
  for (const matcher of [/a[\r\n]+b/, /a[\n\r]b/i, /a(\r\n|\r|\n)b/]) {
    const { stdout, stderr } = await run(
      `for (const _ of [1, 2]) console.log(await inplace(${matcher}, "x", "breaks"))`,
    );
    assertEquals(stdout, "false\nfalse\n");
    assertEquals(stderr.match(/multiline: true/g).length, 1);
  }
  const silent = await run(String.raw`
    await inplace(/z\r/, "", "stray");
    await inplace(/z[\r\n ]|[\r\n]*z/, "", "stray");
    await inplace(/a[\r\n]+b/, "x", "breaks", { multiline: true });`);
  assertEquals([silent.stderr, read(`${dir}/breaks`)], ["", "x\n"]);
  await run(String.raw`await inplace(/[\r\n]/, " ", "stray")`);
  assertEquals(read(`${dir}/stray`), "a b\n");
});

test("a RegExp that is refused matches no line", async (dir) => {
  plant(dir, { f: "" });
  const lines = (await fc.sample(subjects, { seed: 1, numRuns: 300 })).filter((line) => !line.includes("\n"));
  let refused = 0;
  await holds([regExps], async (regExp) => {
    if (!/\\n|\\cJ/.test(regExp.source)) return;
    await T.inplace(regExp, "", `${dir}/f`).catch(() => {
      refused++;
      assertEquals(lines.filter((line) => regExp.test(line)), []);
    });
  }, 3000);
  assert(refused > 50);
});
