import * as T from "@terrapin/shell";
import { assertEquals, fails, test } from "../support.ts";
import { outcomes, wordsOf } from "./calls.ts";

/** Asserts what each command line comes to: some of its values, or the first line of its usage error. */
async function check(dir, spec, expected) {
  const results = await outcomes(dir, spec, Object.keys(expected).map(wordsOf));
  const seen = Object.entries(expected).map(([line, wanted], i) => {
    const { values, code, stderr } = results[i];
    if (!values) return [line, code === 2 ? stderr.split("\n")[0].replace("x.ts: ", "") : code];
    return [
      line,
      typeof wanted === "string" ? values : Object.fromEntries(Object.keys(wanted).map((k) => [k, values[k]])),
    ];
  });
  assertEquals(Object.fromEntries(seen), expected);
}

const FLAGS = `{ flags: {
  to: { default: "site" }, maxAge: { default: 7, short: "m" }, force: { type: "boolean", short: "f" },
  colour: { default: true }, tag: { choices: ["latest", "next"] }, level: { choices: [1, 2] },
  port: { default: [80], many: true }, n: { type: "number" }, baseURL: {}, sha256: {}, noCache: { type: "boolean" },
} }`;

test("flags give typed values, and a string stays as it was typed", (dir) =>
  check(dir, FLAGS, {
    "": { to: "site", maxAge: 7, force: false, colour: true, tag: undefined, port: [80] },
    "--to 1.10 --sha256 007 --base-url=": { to: "1.10", sha256: "007", baseURL: "" },
    "-fm-1.5 --no-colour --no-cache": { force: true, maxAge: -1.5, colour: false, noCache: true },
    "--max-age -3 -n -.5 --to -4": { maxAge: -3, n: -0.5, to: "-4" },
    "-f --no-force --to a --to b": { force: false, to: "b" },
    "--port 1 --port=2e1 --level 2 --tag next": { port: [1, 20], level: 2, tag: "next" },
    "--to --help": { to: "--help" },
    "--to=--dry-run": { to: "--dry-run" },
  }));

test("a wrong flag or value is named, with the nearest spelling", (dir) =>
  check(dir, FLAGS, {
    "--dryrun": "unknown flag --dryrun (did you mean --dry-run?)",
    "--dry": "unknown flag --dry (did you mean --dry-run?)",
    "-dry-run": "unknown flag -d (did you mean --dry-run?)",
    "--maxAge=3": "unknown flag --maxAge (did you mean --max-age?)",
    "--no-color": "unknown flag --no-color (did you mean --no-colour?)",
    "-F": "unknown flag -F (did you mean -f?)",
    "-x": "unknown flag -x",
    "--quixotic": "unknown flag --quixotic",
    "--constructor": "unknown flag --constructor",
    "--version": "unknown flag --version",
    "--force=no": "--force takes no value",
    "--dry-run=false": "--dry-run takes no value",
    "-m": "-m needs a value",
    "--to --dry-run": "--to needs a value; if that is --dry-run, write --to=--dry-run",
    "--max-age=": '--max-age needs a number, but got ""',
    "-m 0x10 -m 1": '--max-age needs a number, but got "0x10"',
    "-n x": '-n needs a number, but got "x"',
    "-m 9007199254740993": "--max-age got 9007199254740993, which is too large to be held exactly",
    "--tag nxet": '--tag needs one of latest, next, but got "nxet" (did you mean next?)',
    "--level 3": '--level needs one of 1, 2, but got "3"',
    "--\x1b[2J": "unknown flag --\\033[2J",
    "word": 'unexpected argument "word"',
  }));

test("words go to the required arguments first", async (dir) => {
  await check(dir, `{ args: { by: { type: "number" }, unit: { default: "px" }, note: { required: false } } }`, {
    "-5": { by: -5, unit: "px", note: undefined },
    "-1.5e1 - -- --help": { by: -15, unit: "-", note: "--help" },
    "": "missing BY",
    "-5x": 'BY needs a number, but got "-5x"',
    "1 a b c": 'unexpected argument "c"',
  });
  await check(dir, `{ args: { from: { many: true }, toDir: {} }, flags: { user: { required: true } } }`, {
    "a b --user me c": { from: ["a", "b"], toDir: "c", user: "me" },
    "a --user me": "missing TO_DIR",
    "a b": "missing --user",
  });
});

test("parse makes any value, of a default that is text too, or refuses", (dir) =>
  check(
    dir,
    `{ flags: {
      list: { parse: async (text) => text.split(","), default: "a,b" },
      even: { parse: (text) => text % 2 === 0 ? +text : T.die("it is odd"), default: 1 },
    } }`,
    {
      "": { list: ["a", "b"], even: 1 },
      "--list c --even 4": { list: ["c"], even: 4 },
      "--even 3": '--even cannot be "3": it is odd',
    },
  ));

test("a usage error shows no secret", (dir) =>
  check(dir, `(T.secret("hunter2"), { flags: { port: { default: 1 }, token: { parse: T.secret } } })`, {
    "--port hunter2": '--port needs a number, but got "***"',
    "--port s3same --token s3same": '--port needs a number, but got "***"',
    "--tokn=swordfish": "unknown flag --tokn (did you mean --token?)",
  }));

test("a script's own flag takes the place of a built-in one", async (dir) => {
  const own = `{ version: "1", flags: { version: {}, host: { short: "h" }, verbose: { default: 0 } }, dryRun: false }`;
  await check(dir, own, {
    "--version 2 -h here --verbose 3 --yes": { version: "2", host: "here", verbose: 3, yes: undefined },
    "--dry-run": "unknown flag --dry-run",
  });
  const [asked, wrong] = await outcomes(dir, `{ flags: { help: { type: "boolean" } } }`, [["--help"], ["-x"]]);
  assertEquals([asked.values, wrong.stderr], [{ help: true }, "x.ts: unknown flag -x\nUsage: x.ts [OPTION]..."]);
});

test("a wrong spec is a TypeError that says what to write", async () => {
  const flag = (value) => ({ flags: { port: value } });
  const cases = [
    [() => {}, "write script({}, fn)"],
    [{ options: {} }, "write { flags }"],
    [{ version: 1 }, "The version of script needs a string"],
    [{ needs: "git" }, 'such as ["git"]'],
    [{ harmless: [""] }, 'such as ["git status"]'],
    [{ dryRun: true }, '"sealed", "open" or false'],
    [{ args: ["file"] }, "such as { name: {} }"],
    [{ flags: { "--port": {} } }, "no leading dash"],
    [flag(80), 'The flag "port" of script needs an object'],
    [flag({ alias: "p" }), "write { short }"],
    [flag({ short: "-p" }), "one letter or digit"],
    [flag({ many: 1 }), "true or false"],
    [flag({ type: Number }), "write { parse }"],
    [flag({ type: "number", parse: Number }), "drop its type"],
    [flag({ type: "number", default: "80" }), 'needs a number, but got "80"'],
    [flag({ default: [80] }), "add { many: true }"],
    [flag({ default: null }), "a string, a number or a boolean"],
    [flag({ default: 80, many: true }), "an array, since it has many"],
    [flag({ choices: [] }), "at least one choice"],
    [flag({ choices: [1, "2"] }), "all strings or all numbers"],
    [flag({ choices: [1], default: 2 }), "one of its choices"],
    [{ args: { on: { default: true } } }, "make it a flag"],
    [{ args: { file: { short: "f" } } }, 'has no option "short"'],
    [{ args: { a: { many: true }, b: { required: false } } }, "a single required one"],
    [{ args: { port: {} }, ...flag({}) }, '"port" twice'],
    [{ flags: { maxAge: {}, "max-age": {} } }, '"--max-age" twice'],
    [{ flags: { port: { short: "p" }, path: { short: "p" } } }, '"-p" twice'],
  ];
  for (const [spec, message] of cases) await fails(T.script(spec, () => {}), TypeError, message);
  await fails(T.script({}), TypeError, "needs a function");
});
