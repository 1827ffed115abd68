import * as T from "@terrapin/shell";
import { assert, assertEquals, assertMatch, assertThrows, fc, holds, names, plant, script, test } from "../support.ts";

const { $ } = T;
const template = (text) => Object.assign([text], { raw: [text] });

/** The warnings that making a command prints. */
function warningsOf(make) {
  const { error } = console;
  const lines = [];
  console.error = (_, line) => lines.push(line);
  try {
    String(make());
  } finally {
    console.error = error;
  }
  return lines;
}

test("a pasted script that starts with a file tool is refused before anything runs", async (dir) => {
  plant(dir, { "src/a": "", "dist/b": "" });
  const { code, stderr } = await script(dir, "await T.$`rm -rf dist\ncp -r src dist`;");
  assertMatch(stderr, /TypeError: .* starts with cp would be more arguments for rm: .*shells\(\)/);
  assertEquals([code, names(dir)], [1, ["dist", "src"]]);
  const scripts = [
    "rm -rf dist\n    cp -r src dist",
    "\n  chmod +x a\n  git add a\n",
    "/bin/mv a b\n\n\techo done",
    "sudo -u www rm -r a\nsudo cp b a",
    "rm -rf \\\n  a\nmake",
    "rm a \\\n\nls\n",
    "cp a b\r\nnpm test\r\n",
    "rm -rf dist\nCI=1 NODE_ENV=test npm run build src",
    "rm -rf dist\nCFLAGS=\"-O2 -g\" A='b c'd make src",
    "sudo -u git rm -rf dist\nmake src",
    "rm -f a.out\ng++ main.cc",
    "command rm -r dist\ntime make src",
  ];
  for (const text of scripts) assertThrows(() => $(template(text)), TypeError, "$ runs one command");
  const parts = ["\n", " -p ", "\ncd ", ""];
  assertThrows(() => $(Object.assign(parts, { raw: parts }), "mkdir", "out", "out"), TypeError, "for mkdir");
  const variables = ["rm -rf dist\nMODE=", " TAG=v", " npx tsc src"];
  assertThrows(() => $(Object.assign(variables, { raw: variables }), "a b", 1), TypeError, "starts with npx");
});

test("one command may be wrapped over several lines", () => {
  const wrapped = {
    "mkdir -p\n  src\n  test\n  docker\n": "mkdir -p src test docker",
    "rm -f a \\\ncp b": "rm -f a cp b",
    "rm\n'cp' b\ncp.txt c\nmake/d": "rm cp b cp.txt c make/d",
    "touch 'a\nrm b'": "touch 'a\nrm b'",
    "\n  rm -rf\n  dist\n": "rm -rf dist",
    "docker run image\n  rm -rf /cache": "docker run image rm -rf /cache",
    "\n  sudo docker exec box\n    cp a b\n    ls -l": "sudo docker exec box cp a b ls -l",
  };
  for (const [text, line] of Object.entries(wrapped)) {
    assertEquals(warningsOf(() => assertEquals(String($(template(text))), line)), [], text);
  }
  assertEquals(String($`rm ${"a\ncp b c"}`), "rm 'a\ncp b c'");
});

test("any other pasted script runs as one command, with one warning that names its place", async (dir) => {
  const code = "for (const i of [1, 2]) await T.$`\n  echo ${i}\n  git status\n  ls`;";
  const { code: status, stdout, stderr } = await script(dir, code);
  assertEquals([status, stdout], [0, "1 git status ls\n2 git status ls\n"]);
  assertMatch(stderr, /^warning: \$ runs one command, .* starts with git .*\n {4}at file:.*\.script-.*:2:\d+\n$/);
});

test("braces reach the program as they are, with a warning wherever bash would expand them", async () => {
  const words = "src/{a,b} {1..3} {a..c} x{,.bak} {a,{b}} {1..9..2} {} HEAD^{tree} @{1}..@{2} {{.A}},{{.B}} " +
    "'{a,b}' \"{a,b}\" \\{a,b} {a\\,b} {a','b} {'a',b} {a,b {ab..c} a,{b}";
  for (const word of words.split(" ")) {
    const count = await $`bash -c ${`set -- ${word}; echo $#`}`.text();
    assertEquals(warningsOf(() => $(template(`ls ${word}`))).length, count === "1" ? 0 : 1, word);
  }
  const [warning] = warningsOf(() => assertEquals(String($`ls ${"src"}/{a,${"b"}}`), "ls 'src/{a,b}'"));
  assertMatch(warning, /…\/\{a,…\} reaches the program unexpanded: interpolate an array/);
  assertEquals(warningsOf(() => $`ls ${"{a,b}"} {${"a,b"}}`), []);
});

test("a \\u{…} escape means what it does in JavaScript", async () => {
  const point = fc.oneof(fc.integer({ min: 0xe000, max: 0x10ffff }), fc.integer({ min: 0x100000, max: 0x10ffff }));
  await holds([fc.oneof(point, fc.constant(0xe9)), fc.nat(9)], (code, width) => {
    const escape = `\\u{${code.toString(16).padStart(width, "0")}}`;
    assertEquals(String($(template(`a ${escape}'${escape}'`))), `a '${String.fromCodePoint(code, code)}'`);
  });
  assertEquals(await $`printf %s \u{10FFFD}\u{01F600} '\u{110000}'`.text(), "\u{10FFFD}😀\\u{110000}");
});

test("a template of plain words means the same when it is indented with a tab", async () => {
  const text = fc.string({ unit: fc.constantFrom(" ", " ", "a", "-v", "./", "%", "$", "=", "*"), maxLength: 4 });
  const word = fc.constantFrom("", "a b", "$", "*", 7, undefined);
  const steps = fc.array(fc.tuple(fc.oneof(word, fc.array(word, { maxLength: 2 })), text), { maxLength: 3 });
  await holds([text, steps], (first, rest) => {
    const meaning = (indentation) => {
      const raw = [indentation + first, ...rest.map(([, following]) => following)];
      try {
        return String($(Object.assign([...raw], { raw }), ...rest.map(([value]) => value)));
      } catch (error) {
        return error.message;
      }
    };
    assertEquals(meaning(""), meaning("\t"));
  }, 3000);
});

test("a template that is used again takes its new values, and one that can change is read anew", () => {
  const make = (one, many) => String($`ls ${one} -l ${many}`);
  assertEquals([make("a", []), make("b c", [1, 2]), make([], "$")], ["ls a -l", "ls 'b c' -l 1 2", "ls -l '$'"]);
  assertThrows(() => make(false, []), TypeError, "write an array");
  const changing = template("ls a");
  assertEquals(String($(changing)), "ls a");
  changing.raw[0] = "ls b";
  assertEquals(String($(changing)), "ls b");
});

test("the advice about shell syntax names what does the job here", () => {
  const advice = {
    "a >> log": ".to(path, { append })",
    "a 2> log": "stdout: { file, append } }), the same for stderr",
    "a &> log": "stdout: { file, append }",
    "a > /dev/null": 'stdout: "null"',
    "a 2>&1": 'stderr: "stdout"',
    "a < in": "stdin",
    "a &": "one by one",
  };
  for (const text of [...Object.keys(advice), "a | b", "a; b", "a *", "a $B", "a ~", "a #", "A=1 b"]) {
    const { message } = assertThrows(() => $(template(text)), TypeError, advice[text]);
    assert(message.includes("shells()") && !message.includes("shell()"), message);
  }
  for (const verbose of [false, undefined, null]) {
    assertThrows(() => $`rm ${verbose && "-v"} a`, TypeError, '${verbose ? ["-v"] : []}');
    assertThrows(() => $`rm ${[verbose && "-v"]} a`, TypeError, "write an array");
  }
});

test("a secret is an argument or a part of one, and no error or warning of the template shows it", async () => {
  const text = "hunter2 {a,b}";
  const hidden = T.secret(text);
  const command = $`printf '[%s]' ${hidden} --key=${hidden}! '${hidden}' ${[hidden]}`;
  assertEquals(await command.text(), `[${text}][--key=${text}!][${text}][${text}]`);
  const refusals = [
    () => $`a ${hidden} | b`,
    () => $`a x${[hidden]}`,
    () => $`a '${hidden}`,
    () => $`a ${T.secret("hunter2\0")}`,
    () => $(`a ${text}`),
    () => $(`a ${"long ".repeat(10)}${text}`),
    () => $(hidden),
    () => $(Object.assign([], { raw: ["rm ", "\ncp a b"] }), hidden),
  ];
  const warnings = warningsOf(() => $(Object.assign([], { raw: ["", "{a,", "}\nls"] }), hidden, hidden));
  assertEquals(warnings.length, 2);
  for (const shown of [...warnings, ...refusals.map((make) => assertThrows(make, TypeError).message)]) {
    assert(!shown.includes("hunter"), shown);
  }
});
