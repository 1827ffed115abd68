import {
  assert,
  assertEquals,
  assertMatch,
  config,
  finish,
  names,
  plant,
  read,
  script,
  start,
  test,
} from "../support.ts";

const INSTALL = `import { echo, script } from "@terrapin/shell";
await script({
  about: "Installs a release of the site",
  version: "2.1.0",
  args: { version: { about: "such as 1.4.0" }, hosts: { many: true, default: ["a", "b c"] } },
  flags: {
    port: { default: 8080, short: "p" },
    stage: { choices: ["test", "live"], required: true, about: "which of the two copies of the site gets the release" },
    colour: { default: true },
    n: { about: "how many" },
    skipWhateverMatchesThis: { many: true, about: "a glob" },
  },
  needs: ["systemctl", "tar"],
}, () => echo("ran"));`;

const USAGE = "Usage: my install.ts [OPTION]... --stage=STAGE VERSION [HOSTS]...";
const HELP = `${USAGE}
Installs a release of the site

Arguments:
  VERSION            such as 1.4.0
  HOSTS              (default: a, 'b c')

Options:
  -p, --port=PORT    (default: 8080)
      --stage=STAGE  which of the two copies of the site gets the release (one
                     of: test, live; required)
      --[no-]colour  (on by default)
  -n N               how many
      --skip-whatever-matches-this=SKIP_WHATEVER_MATCHES_THIS
                     a glob (may be repeated)
      --dry-run      show what would be done, and change nothing
      --yes          answer yes, or the default, to every question
      --verbose      print each command and each change
  -h, --help         show this help and exit
      --version      show the version and exit

Needs: systemctl, tar
`;

test("help and the version go to stdout, and a usage error to stderr, with no permissions", async (dir) => {
  plant(dir, { "my install.ts": INSTALL });
  const run = async (...args) => {
    const command = ["run", "-q", "--no-prompt", "-c", config, "my install.ts", ...args];
    const { code, stdout, stderr } = await finish(start(Deno.execPath(), command, { cwd: dir }));
    return [code, stdout, stderr];
  };
  assertEquals(await run("--nonsense", "-h"), [0, HELP, ""]);
  assertEquals(await run("--version"), [0, "my install.ts 2.1.0\n", ""]);
  assertEquals(await run("1", "--stage=test"), [0, "ran\n", ""]);
  assertEquals(await run("1", "--stage=test", "--dryrun"), [
    2,
    "",
    `my install.ts: unknown flag --dryrun (did you mean --dry-run?)\n${USAGE}\n` +
    "Try 'my install.ts --help' for more information.\n",
  ]);
});

test("help fits 80 columns whatever the spec holds, loses no text, and shows no secret", async (dir) => {
  const about = `${"word ".repeat(30)}\n\n  indented\n${"日本語".repeat(30)} ${"x".repeat(200)}`;
  const spec = { about, flags: { ["y".repeat(90)]: { about, required: true }, key: { default: "hunter2" } } };
  const code = `T.secret("hunter2"); await T.script(${JSON.stringify(spec)}, () => {});`;
  const { stdout } = await script(dir, code, { args: ["--help"], flags: [] });
  assertEquals(stdout.split("\n").filter((line) => line.replace(/[日本語]/g, "..").length > 80), []);
  assertEquals(stdout.replace(/\s/g, "").split(about.replace(/\s/g, "")).length, 3);
  assertMatch(stdout, /word\n\n {2}indented\n[^]*\(default: '\*\*\*'\)/);
});

const NEEDS = `await T.script({ needs: ["one", "here", "two", "./three"] }, () => T.echo("ran"));`;

test("all the missing programs are named at once, and a dry run only warns", async (dir) => {
  plant(dir, { "bin/here": "#!/bin/sh\n: > was-run\n", "bin/two": "not executable" });
  Deno.chmodSync(`${dir}/bin/here`, 0o755);
  const options = { env: { PATH: `${dir}/bin` }, flags: ["--allow-env=PATH", "--allow-read", "--allow-run"] };
  const real = await script(dir, NEEDS, options);
  assertEquals([real.code, real.stdout, names(dir)], [127, "", ["bin"]]);
  assertMatch(real.stderr, /\.ts: needs one, two, \.\/three, which are not installed\n$/);
  const { code, stdout, stderr } = await script(dir, NEEDS, { ...options, args: ["--dry-run"] });
  assertEquals([code, stdout], [0, "ran\n"]);
  assertEquals(stderr.split("\n")[0], "warning: the real run needs one, two, ./three, which are not installed");
});

test("a program that could be where the script may not look is not called missing", async (dir) => {
  plant(dir, { "a/": "", "b/": "" });
  for (const flags of [[], ["--allow-env=PATH"], ["--allow-env=PATH", `--allow-read=${dir}/a`]]) {
    const { stdout, stderr } = await script(dir, NEEDS, { flags, env: { PATH: `${dir}/a:${dir}/b` } });
    assertEquals([stdout, stderr], ["ran\n", ""]);
  }
});

test("--dry-run changes nothing, and without it a command that is returned runs", async (dir) => {
  const code = "await T.script({}, () => T.$`touch made`);";
  const dry = await script(dir, code, { args: ["--dry-run", "--yes", "--verbose"] });
  assertEquals([dry.code, names(dir)], [0, []]);
  assertMatch(dry.stderr, /touch made/);
  await script(dir, code);
  assertEquals(names(dir), ["made"]);
});

test("an error shows its cause and the script's line, with no frame of the library's", async (dir) => {
  const cases = {
    'throw new RangeError("bad hunter2", { cause: new Error("deeper") })':
      /RangeError: bad \*\*\*[^]*by: Error: deeper/,
    "await T.$`false`": /ProcFailed/,
    'await T.readTextFile("absent")': /Cannot read "absent"/,
    'JSON.parse("{")': /SyntaxError/,
  };
  for (const [line, message] of Object.entries(cases)) {
    const { code, stderr } = await script(dir, `T.secret("hunter2"); await T.script({}, async () => {\n${line};\n});`);
    assertEquals(code, 1);
    assertMatch(stderr, message);
    const frames = stderr.match(/^ +at .*/gm);
    assertMatch(frames[0], /\.script-.*\.ts:3:/);
    assert(frames.every((frame) => frame.includes(".script-")), stderr);
  }
});

test("die and a thrown string print only their message, after the function's own clean-up", async (dir) => {
  for (const [line, wanted] of [['T.die("No")', "No\n"], ['throw "No"', "error: No\n"]]) {
    const code = `await T.script({}, () => { try { ${line}; } finally { T.echo("tidied"); } }); T.echo("went on");`;
    const { code: status, stdout, stderr } = await script(dir, code, { flags: [] });
    assertEquals([status, stdout, stderr], [1, "tidied\n", wanted]);
  }
});

test("--yes answers yes or the default, and reads nothing", async (dir) => {
  const code = `await T.script({}, async () => {
    console.log(await T.confirm("Sure?", { default: false }), await T.ask("Port?", { default: "80", parse: Number }),
      await T.ask("Key?", { default: "hunter2", hidden: true }), await T.choose("Tag?", ["a", "b"], { default: "b" }));
    await T.choose("Colour?", ["red"]).catch(({ message }) => console.log(message));
    console.log(await T.readline()); await T.ask("Name?");
  });`;
  const { code: status, stdout, stderr } = await script(dir, code, { args: ["--yes"], flags: [], stdin: "n\nn\n" });
  const none = "--yes takes the default, and this prompt has none";
  assertEquals([status, stdout], [1, `true 80 hunter2 b\nCannot get an answer to "Colour?": ${none}\nn\n`]);
  assert(stderr.startsWith(`Sure? yes\nPort? 80\nKey?\nTag? b\nerror: Error: Cannot get an answer to "Name?"`), stderr);
});

test("--verbose prints each change and command without its secrets, and errors keep their stack", async (dir) => {
  const code = `await T.script({ flags: { key: { parse: T.secret } } }, async ({ key }) => {
    await T.mkdir("hunter2"); await T.$\`true \${key}\`; await T.readTextFile("hunter2/absent");
  });`;
  const { code: status, stderr } = await script(dir, code, { args: ["--verbose", "--key=hunter2"] });
  assertEquals([status, names(dir), stderr.includes("hunter2")], [1, ["hunter2"], false]);
  assertMatch(stderr, /^mkdir '\*\*\*'\n.*true '?\*\*\*'?\nerror: NotFound: Cannot read "\*\*\*\/absent"/);
  assert(stderr.match(/^ +at .*/gm).some((frame) => !frame.includes(".script-")), stderr);
});

test("a closed stdout ends a script quietly", async (dir) => {
  for (const line of ["T.stdout(T.yes())", "T.$`yes`"]) {
    const around = '{ "$@"; echo $? > status; } | head -1';
    const { stderr } = await script(dir, `await T.script({}, () => ${line});`, { around });
    assertEquals([stderr, read(`${dir}/status`)], ["", "141\n"]);
  }
});
