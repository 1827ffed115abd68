import * as T from "@terrapin/shell";
import { assert, assertEquals, fails, fc, finish, plant, printed, scriptAsUser, start, test } from "../support.ts";

const NAMES = [
  ..."a b ab ba aa abb a.b .a .ab ..a A Z 1 2 3 01 02 10 -1 a1 é É 😀 a😀 ] [ - ! ^ : _ \\ * [a] {a} a,b (a) a|b a}"
    .split(" "),
  " ",
  "\t",
];
const FOLDERS = ["d", "d/d", "d/d/e", "d/.h", ".h", "e"];
const TREE = Object.fromEntries(
  [...NAMES, ...FOLDERS.flatMap((dir) => [`${dir}/a`, `${dir}/.a`])].map((name) => [name, ""]),
);

const oneOf = (words) => fc.constantFrom(...words.split(" "));
const joined = (part, minLength, maxLength, between = "") =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(between));
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 20260101, numRuns });

const CLASSES = "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit".split(" ");
const member = fc.oneof(
  oneOf("a b é 😀 : _ \\] \\- \\\\ a-b A-Z b-a 1-3 é-😀 [.a.]"),
  fc.constantFrom(...CLASSES).map((name) => `[:${name}:]`),
);
const bracket = fc.tuple(oneOf("[ [! [^"), oneOf("   ] -"), joined(member, 1, 2), oneOf("] ] -] ^]")).map((parts) =>
  parts.join("")
);

function piece(depth) {
  const plain = fc.oneof(oneOf("a a b . d 1"), oneOf("* ? * ? \\* \\a"), oneOf("[ab] [!a] [.]"));
  if (depth === 0) return plain;
  const choices = joined(joined(piece(depth - 1), 0, 2), 1, 2, "|");
  return fc.oneof(plain, fc.tuple(oneOf("? * + @ !"), choices).map(([operator, inner]) => `${operator}(${inner})`));
}

/** Bash errs where a group follows a star: its `*!(a)` misses `a`, and its `*@(|a)` misses `b`. */
const BASH_ERRS = /\*([?*]|[?*]\(.*\))*[@+!]\(/;

/** Compares with bash, less a final slash and the folder that a final `**` starts from. */
async function agreesWithBash(dir, globs, dot = false) {
  const loop = `while IFS= read -r glob; do
    eval "set -- $glob"; for path; do [[ -e $path ]] && printf '%s\\0' "$path"; done; echo
  done`;
  const flags = ["extglob", "globstar", "nullglob", ...dot ? ["dotglob"] : []].flatMap((name) => ["-O", name]);
  const bash = start("bash", [...flags, "-c", loop], { cwd: dir, env: { LC_ALL: "C.UTF-8" } });
  const { stdout, stderr } = await finish(bash, `${globs.join("\n")}\n`);
  assertEquals(stderr, "");
  const lines = stdout.split("\n");
  assert(lines.filter((line) => line !== "").length > globs.length / 10);
  const matches = (glob) => T.within({ cwd: dir }, () => T.glob(glob, { dot }).toArray());
  for (const [i, glob] of globs.entries()) {
    const paths = lines[i].split("\0").slice(0, -1).map((path) => path.replace(/\/$/, ""));
    const top = glob.replace(/(\/\*\*)+\/?$/, "/");
    const [ours, starts] = [await matches(glob), top === glob ? [] : await matches(top)];
    assertEquals(new Set(ours).size, ours.length, glob);
    assertEquals([...new Set([...ours, ...starts])].sort(), [...new Set(paths)].sort(), glob);
  }
}

test("glob agrees with bash on wildcards, groups and hidden names", async (dir) => {
  plant(dir, TREE);
  const globs = await sample(joined(piece(2), 1, 3).filter((glob) => !BASH_ERRS.test(glob)), 900);
  await agreesWithBash(dir, ["!(a)", "!(*.b)", "!(!(a))", "@(d/a|b)", "+(a|(a))", "?(x).a", ...globs.slice(0, 700)]);
  await agreesWithBash(dir, globs.slice(700), true);
});

test("glob agrees with bash on brackets", async (dir) => {
  plant(dir, TREE);
  const fixed = ["[^a]*", "[]a]", "[!]]", "[a", "[*", "[]", "[[]*", "[d/]a", "[[:none:]a]", "[[=a=]b]"];
  await agreesWithBash(dir, [...fixed, ...CLASSES.map((name) => `[[:${name}:]]`), ...await sample(bracket, 300)]);
});

test("glob agrees with bash on braces", async (dir) => {
  plant(dir, TREE);
  const fixed =
    "{a} {1..3} {01..10} {3..1} {1..10..9} {-1..2} {a..b} {A..Z..25} {a..3} {a,{b,1}}{,b} {d/,}a {a},b} {*,a}*";
  const soup = await sample(joined(oneOf("{ { } } , , a b 1 02 .. \\,"), 1, 6).map((inner) => `{${inner}}`), 400);
  const makeEach = `for word in ${soup.join(" ")}; do [[ -e $word ]] || : > "$word"; done`;
  assertEquals((await finish(start("bash", ["-c", makeEach], { cwd: dir }))).code, 0);
  await agreesWithBash(dir, [...fixed.split(" "), ...soup]);
});

test("glob agrees with bash on paths", async (dir) => {
  plant(dir, TREE);
  const path = fc.tuple(joined(oneOf("** ** * d e .h .* a ? !(d) @(d|e) {d,e/a}"), 1, 4, "/"), oneOf("   /"));
  const globs = await sample(path.map((parts) => parts.join("")), 400);
  await agreesWithBash(dir, ["./d/*", "d/../e/*", "none/../a", "a/../b", "d/./a", ...globs.slice(0, 300)]);
  await agreesWithBash(dir, globs.slice(300), true);
});

test("no glob makes matching blow up", async (dir) => {
  const name = "a".repeat(250);
  plant(dir, { [name]: "", [`${"d/".repeat(40)}f`]: "" });
  const nested = (operator) => `${`${operator}(`.repeat(20)}a|aa${")".repeat(20)}`;
  const hard = [
    "*a".repeat(60),
    "@(a|aa)".repeat(130),
    "?(a)".repeat(250),
    nested("*"),
    nested("+"),
    `${nested("!")}*`,
  ];
  for (const glob of hard) {
    assertEquals(await T.glob([`${glob}[b]`], { root: dir }).count(), 0, glob);
    assertEquals(await T.glob(glob, { root: dir }).toArray(), [`${dir}/${name}`], glob);
  }
  assertEquals(await T.glob(`${"**/d/".repeat(20)}f`, { root: dir }).count(), 1);
  assertEquals(
    await T.glob(["@(".repeat(300), "[".repeat(200) + "*", "{".repeat(250)].map((glob) => `*${glob}`), { root: dir })
      .count(),
    0,
  );
  assertEquals(await T.glob("{{1..20000},a}*", { root: dir }).count(), 1);
  for (const glob of ["{a,b}".repeat(40), "{1..99999999999999999999}"]) {
    await fails(T.glob(glob, { root: dir }).count(), RangeError, "more than 100000 globs");
  }
});

const PROJECT = {
  "p/src/a.ts": "",
  "p/src/a.test.ts": "",
  "p/src/keep/k.ts": "",
  "p/lib/": "",
  "q/x.ts": "",
  "q/x.test.ts": "",
  alias: { link: "p" },
};

test("an exclusion holds however it and the glob are spelled", async (dir) => {
  plant(dir, PROJECT);
  const starts = [
    "",
    "./",
    "lib/../",
    "../p/",
    "../alias/",
    "src/keep/../../",
    `${dir}/p/`,
    `${dir}/alias/`,
    `${dir}/q/..//p/./`,
  ];
  const keeps = ["src/keep", "src/keep/", "src/./keep/**", "*/k*", "src/keep/k.ts", "*/x/../keep"];
  const exclusions = [...starts.flatMap((start) => keeps.map((keep) => start + keep)), "**/keep", "./**/k.ts"];
  for (const start of starts) {
    for (const exclude of exclusions) {
      const found = await T.within({ cwd: `${dir}/p` }, () => T.glob(`${start}src/**/?.ts`, { exclude }).toArray());
      assertEquals(found, [`${start.replace("//", "/")}src/a.ts`], `${start} less ${exclude}`);
    }
  }
  for (const exclude of ["src/keep", `${dir}/p/src/keep`, `${dir}/alias/src/keep`]) {
    assertEquals(await T.glob("src/*/*", { root: `${dir}/alias`, exclude }).count(), 0, exclude);
  }
  const code = `await T.stdout(T.glob(["./src/**/?.ts", "${dir}/p/src/*/*"], { exclude: "lib/../src/keep" }));`;
  assertEquals(await printed(`${dir}/p`, code, { flags: ["--allow-read=src"] }), "./src/a.ts\n");
});

test("an exclusion leaves out nothing else", async (dir) => {
  plant(dir, { ...PROJECT, "p/odd [1]/f": "", "p/odd [1]/g": "", "p/current": { link: "src" } });
  const from = (cwd, glob, exclude) =>
    T.within({ cwd: `${dir}/${cwd}` }, () => T.glob(glob, { exclude, sorted: true }).toArray());
  assertEquals(await from("p", "../q/*", "**/*.test.ts"), ["../q/x.ts"]);
  assertEquals(await from("p", `${dir}/q/*`, "**/*.test.ts"), [`${dir}/q/x.ts`]);
  assertEquals(await from("p", "../q/*", "*.ts"), ["../q/x.test.ts", "../q/x.ts"]);
  assertEquals(await from("p", "../*/*/?.ts", "."), []);
  assertEquals(await from("p", "../*/?.ts", "."), ["../q/x.ts"]);
  assertEquals(await from("p/src", `${dir}/p/src/?.ts`, "**/p"), [`${dir}/p/src/a.ts`]);
  assertEquals(await from("p/src", "../../**/?.ts", "**/p"), ["../../q/x.ts"]);
  assertEquals(await from("p", "{src,current}/?.ts", "current/**"), ["src/a.ts"]);
  assertEquals(await from("p", "src/k*", "src/keep/**"), ["src/keep"]);
  assertEquals(await from("p", "src/?.ts", "src/a.ts/"), ["src/a.ts"]);
  assertEquals(await from("p/odd [1]", "*", "f"), ["g"]);
  assertEquals(await from("p", ["src/keep/.", "src/keep/.."], "src/keep"), ["src/keep/.."]);
});

test("in a list, a leading ! excludes", async (dir) => {
  plant(dir, { ...PROJECT, "p/!a": "", "p/!b": "" });
  const list = (globs) => T.within({ cwd: `${dir}/p` }, () => T.glob(globs, { sorted: true }).toArray());
  assertEquals(await list(["src/*.ts", "!**/*.test.ts"]), ["src/a.ts"]);
  assertEquals(await list(["!src/keep", "src/**/?.ts"]), ["src/a.ts"]);
  assertEquals(await list(["src/?.ts", "!(src|lib|!b)"]), ["!a", "src/a.ts"]);
  assertEquals(await list(["lib", "\\!a"]), ["!a", "lib"]);
  for (const alone of ["!a", ["!a"]]) assertEquals(await list(alone), ["!a"]);
  assertEquals(await list(["!a", "!b"]), ["!a", "!b"]);
});

test("a path is given once, however many globs spell it", async (dir) => {
  plant(dir, { "a.txt": "", "d/": "", "e/": "", link: { link: "a.txt" } });
  const count = (globs) => T.within({ cwd: dir }, () => T.glob(globs).count());
  for (const other of ["a.txt", "./a.txt", ".//./a.*", "d/../a.txt", "*/../a.txt", `${dir}/a.txt`, "{.,d/..}/a.txt"]) {
    assertEquals(await count(["*.txt", other]), 1, other);
  }
  assertEquals(await count(["d", "d/", "d/.", "./d"]), 1);
  assertEquals(await count(["./a.txt", "link"]), 2);
  assertEquals(await count(["none/.", "a.txt/.", "a.txt/.."]), 0);
});

test("a glob crosses the links that it names, and means by .. what the system does", async (dir) => {
  plant(dir, { "a/b/f": "", "a/near": "", "a/b/up": { link: ".." }, link: { link: "a/b" } });
  const list = (glob, options) => T.within({ cwd: dir }, () => T.glob(glob, { sorted: true, ...options }).toArray());
  const followSymlinks = true;
  assertEquals(await list("*/f"), []);
  assertEquals(await list("*/f", { followSymlinks }), ["link/f"]);
  assertEquals(await list("a/**/up/near", { followSymlinks }), ["a/b/up/near"]);
  assertEquals(await list("a/../*/near", { followSymlinks }), ["a/../a/near"]);
  assertEquals(await list("link/../n*", { exclude: "a/near" }), []);
  const code = `await T.stdout(T.glob("link/../n*"));`;
  for (const flags of [["--allow-all"], ["--allow-read=."]]) {
    assertEquals(await printed(dir, code, { flags }), "link/../near\n");
  }
});

test("a walk does not take folders for one because their large inode numbers collide", async (dir) => {
  plant(dir, { "t/a/b/f": "1", "t/a/g": "22", "t/a/b/up": { link: ".." } });
  const real = Deno.statSync;
  Deno.statSync = (path) => ({ ...real(path), ino: 2 ** 63 });
  try {
    assertEquals(await T.lstree(`${dir}/t`, { followSymlinks: true }).count(), 5);
    assertEquals(await T.dutree(`${dir}/t`, { followSymlinks: true }), 3);
  } finally {
    Deno.statSync = real;
  }
});

test("a link that cannot be followed does not end a glob for folders", async (dir) => {
  plant(dir, { "home/locked/d/": "", "home/link": { link: "locked/d" } });
  Deno.chmodSync(`${dir}/home/locked`, 0);
  const { stdout, stderr } = await scriptAsUser(dir, `await T.stdout(T.glob("l*/"));`);
  assertEquals([stdout, stderr], ["locked\n", ""]);
});
