import * as T from "@terrapin/shell";
import { regExps, subjects } from "../pattern/regexps.ts";
import {
  assertEquals,
  assertStringIncludes,
  fails,
  fc,
  finish,
  holds,
  latin1,
  plant,
  read,
  script,
  start,
  survey,
  test,
  utf16,
} from "../support.ts";

const { P } = T;
const through = (stage, ...lines) => T.select(lines).pipe(stage).toArray();
const hasGnuSed = (await finish(start("sed", ["--version"]))).stdout.includes("GNU sed");

test("an empty match right after another match does not count", async (dir) => {
  plant(dir, { f: "1.0.0\n\n" });
  await T.inplace(/.*/, "2.0.0", `${dir}/f`);
  assertEquals(read(`${dir}/f`), "2.0.0\n2.0.0\n");
  assertEquals(await through(T.sed(/a*/, (match) => `<${match}>`), "baaac", "😀"), ["<>b<aaa>c<>", "<>😀<>"]);
});

test("sed and inplace replace what GNU sed replaces", async (dir) => {
  const lines = await fc.sample(fc.string({ unit: fc.constantFrom(..."aab "), maxLength: 6 }), {
    seed: 1,
    numRuns: 80,
  });
  const text = lines.join("\n") + "\n";
  for (const source of [".*", "a*", "a?", "b*$", "^a*", "$", "^", " *", "(ab)*", "a*b*", "[ab]{0,2}", "a+|$", "x*"]) {
    const { stdout } = await finish(start("sed", ["-E", `s/${source}/<&>/g`]), text);
    plant(dir, { f: text });
    await T.inplace(new RegExp(source), "<$&>", `${dir}/f`);
    const streamed = await through(T.sed(new RegExp(source), (match) => `<${match}>`), ...lines);
    assertEquals([read(`${dir}/f`), streamed.join("\n") + "\n"], [stdout, stdout], source);
  }
}, { ignore: !hasGnuSed });

test("a template and a callback mean what they do in String.prototype.replace", async () => {
  const template = fc.string({ unit: fc.constantFrom("$", "$", "&", "`", "'", "0", "1", "2", "<n>", "<", ">", "x") });
  // Each could match nothing, but not in these lines, which all end in a letter that it leaves alone.
  const matchers = fc.constantFrom(/a|^$/, /(a)(b)?|^$/, /(?<n>a)|(b)|^$/, /(a)()()()()()()()()()(b)?|^$/);
  await holds([matchers, template], async (regExp, template) => {
    const expected = (by) => ["-ab-ba-z".replace(new RegExp(regExp, "g"), by)];
    const show = (...given) => JSON.stringify(given);
    assertEquals(await through(T.sed(regExp, template), "-ab-ba-z"), expected(template));
    assertEquals(await through(T.sed(regExp, show), "-ab-ba-z"), expected(show));
  }, 600);
});

test("a template and a callback replace the same matches", async () => {
  const lines = (await fc.sample(subjects, { seed: 2, numRuns: 20 })).filter((line) => !line.includes("\n"));
  await holds([regExps], async (regExp) => {
    const [plain, called] = [T.sed(regExp, "<$&>"), T.sed(regExp, (match) => `<${match}>`)];
    assertEquals(await through(plain, ...lines), await through(called, ...lines));
  }, 1000);
});

test("a callback that is async or returns no text throws, with the file untouched", async (dir) => {
  plant(dir, { f: "1" });
  const callbacks = [
    [async () => await "N", "async"],
    [() => Promise.reject(new Error("late")), "async"],
    [() => {}, "undefined"],
    [() => null, "null"],
    [() => ({}), "{}"],
  ];
  for (const place of ["", "Prefix", "Suffix", "Entire"]) {
    for (const [callback, word] of callbacks) {
      for (const given of [[/\d/, callback], ["1", callback], [P.digit, callback], [P.digit.map(callback)]]) {
        await fails(through(T[`sed${place}`](...given), "1"), TypeError, `sed${place}`, word);
        await fails(T[`inplace${place}`](...given, `${dir}/f`), TypeError, `inplace${place}`, word);
        await fails(T[`inplace${place}`](...given, `${dir}/f`, { multiline: true }), TypeError, word);
      }
    }
  }
  await fails(T.update(() => {}, `${dir}/f`), TypeError, "callback of update");
  await fails(T.update((lines) => lines.map(() => {}), `${dir}/f`), TypeError, "undefined");
  await fails(T.update(() => [Promise.resolve("a")], `${dir}/f`), TypeError, "promise");
  assertEquals(survey(dir), { f: "1" });
  assertEquals(await through(T.sed(/\d/, (n) => n > 1 ? new URL("a:b") : n * 2), "12"), ["2a:b"]);
});

test("an unknown option or an extra argument is refused", async (dir) => {
  const f = `${dir}/f`;
  plant(dir, { f: "a\n", g: "a\n" });
  await fails(() => T.sed("a", "b", "g"), TypeError, "flags");
  await fails(() => T.sedSuffix(P.digit, { global: true }), TypeError, "a replacement");
  await fails(T.inplace("a", "b", f, { dryRun: true }), TypeError, "within(");
  await fails(T.inplace("a", "b", f, `${dir}/g`), TypeError, "options");
  await fails(T.inplaceEntire("a", "b", f, {}, "more"), TypeError, '"more"');
  await fails(T.inplace(P.text("a").map(() => "b"), f, { multiLine: true }), TypeError, "multiLine");
  await fails(T.update((lines) => lines, f, { multiline: true }), TypeError, "multiline");
  await fails(T.update(() => [], f, {}, true), TypeError, "at most 3");
  await fails(() => T.cut(":", "a:b", 1), TypeError, "at most 2");
  assertEquals(survey(dir), { f: "a\n", g: "a\n" });
});

test("a small file is passed over only if no line of it would change", async (dir) => {
  const text = fc.string({ unit: fc.constantFrom("a", "B", " ", "\n", "\r\n", "\r"), maxLength: 6 });
  const matchers = fc.constantFrom(/\s+$/, /^\s/, /^$/, /^\w$/, /b$/i, /a|B/, /\r/, "a ", P.seq(P.space, P.eof));
  await holds([text, matchers, fc.boolean(), fc.constantFrom("", "\ufeff")], async (text, matcher, multiline, mark) => {
    plant(dir, { f: mark + text, g: mark + text });
    const quick = await T.inplace(matcher, "-", `${dir}/f`, { multiline });
    // With this option every file is read in the usual way, in an encoding that reads these bytes as UTF-8 does.
    const usual = await T.inplace(matcher, "-", `${dir}/g`, { multiline, encoding: "latin1" });
    assertEquals([quick, read(`${dir}/f`)], [usual, read(`${dir}/g`)]);
  }, 300);
});

test("a file without a match still draws the warnings and errors of reading it", async (dir) => {
  plant(dir, { bad: latin1("caf\xe9\n"), wide: utf16("some text\n", true), long: "12345\n" });
  assertStringIncludes((await script(dir, `await T.inplace("x", "y", "bad");`)).stderr, "not valid UTF-8");
  await fails(T.inplace("x", "y", `${dir}/bad`, { onInvalid: "throw" }), "not valid UTF-8");
  await fails(T.inplace("x", "y", `${dir}/wide`), "UTF-16");
  await fails(T.inplace("x", "y", `${dir}/long`, { maxLineLength: 4 }), "longer than 4");
});

test("sed warns, once, when a RegExp without the flag u leaves half a character", async (dir) => {
  const run = (stage, lines = ["plain", "😀", "a😀"]) =>
    script(dir, `await T.stdout(T.select(${JSON.stringify(lines)}).pipe(${stage}));`);
  for (const [name, given] of [["sed", '/./g, "$& "'], ["sedPrefix", '/./, ""'], ["sedSuffix", '/./, () => "x"']]) {
    const { code, stderr } = await run(`T.${name}(${given})`);
    assertEquals([code, stderr], [
      0,
      `warning: in ${name}, a match cuts a character in two: give the RegExp the flag u\n`,
    ]);
  }
  const whole = await run('T.sed(/./gu, "$& ")');
  assertEquals([whole.stdout, whole.stderr], ["p l a i n \n😀 \na 😀 \n", ""]);
  assertEquals((await run('T.sed(/a/, "b")', ["a\udce9😀"])).stderr, "");
});
