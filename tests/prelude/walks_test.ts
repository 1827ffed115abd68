import * as T from "@terrapin/shell";
import { assertEquals, assertMatch, fails, plant, printed, scriptAsUser, sh, test } from "../support.ts";
import { listsBadNames } from "./bad_names.ts";

const TREE = { "a/x.ts": "", "a/b/y.ts": "", "a/b/c/z.md": "", "a/.dot/h.ts": "", "top.ts": "", link: { link: "a/b" } };
const sorted = { sorted: true };
const within = (dir, walk) => walk.map((path) => path.slice(dir.length + 1)).toArray();

/** Gives the folders that are read while `use` runs. */
async function foldersRead(dir, use) {
  const real = Deno.readDirSync;
  const seen = [];
  Deno.readDirSync = (path) => (seen.push(path.slice(dir.length + 1)), real(path));
  try {
    await use();
  } finally {
    Deno.readDirSync = real;
  }
  return seen.sort();
}

test("walks give dir/name, parents first, and list links without following them", async (dir) => {
  plant(dir, TREE);
  assertEquals(await T.ls(`${dir}/`, sorted).toArray(), ["a", "link", "top.ts"].map((name) => `${dir}/${name}`));
  const all = ["a", "a/.dot", "a/.dot/h.ts", "a/b", "a/b/c", "a/b/c/z.md", "a/b/y.ts", "a/x.ts", "link", "top.ts"];
  assertEquals(await within(dir, T.lstree(dir, sorted)), all);
  assertEquals(await within(dir, T.lsdepth(2, 2, dir, sorted)), ["a/.dot", "a/b", "a/x.ts"]);
  assertEquals(await within(dir, T.lsif((path) => T.testpath(`${path}/x.ts`), dir, sorted)), [
    "a",
    "a/.dot",
    "a/b",
    "a/x.ts",
    "link",
    "top.ts",
  ]);
  assertEquals(await within(dir, T.find(T.P.suffix(".md"), dir)), ["a/b/c/z.md"]);
  assertEquals(await within(dir, T.find(/y\.ts$/, dir, { followSymlinks: true, sorted: true })), [
    "a/b/y.ts",
    "link/y.ts",
  ]);
  await fails(T.lstree(`${dir}/none`).count(), Deno.errors.NotFound, `${dir}/none`);
  await fails(T.ls(`${dir}/top.ts`).count(), "not a directory");
});

test("no folder is read that cannot be needed", async (dir) => {
  plant(dir, TREE);
  const reads = (walk) => foldersRead(dir, () => walk.count());
  assertEquals(await reads(T.lstree(dir, sorted).take(1)), [""]);
  assertEquals(await reads(T.lsdepth(1, 2, dir)), ["", "a"]);
  assertEquals(await reads(T.lsif((path) => !path.endsWith("/a"), dir)), [""]);
  assertEquals(await reads(T.glob("a/b/*.ts", { root: dir })), ["a/b"]);
  assertEquals(await reads(T.glob("*/b/y.ts", { root: dir })), [""]);
  assertEquals(await reads(T.glob("**/*.ts", { root: dir, exclude: ["**/c/**"] })), ["", "a", "a/b"]);
});

test("walks survive loops, dangling links, vanishing entries and a depth of 1,000", async (dir) => {
  plant(dir, {
    "l/d/up": { link: ".." },
    "l/self": { link: "self" },
    "l/dangling": { link: "none" },
    "v/a/f": "",
    "v/b/f": "",
  });
  const options = { followSymlinks: true, sorted: true, onError: (error) => Promise.reject(error) };
  assertEquals(await within(dir, T.lstree(`${dir}/l`, options)), ["l/d", "l/d/up", "l/dangling", "l/self"]);
  assertEquals(await within(dir, T.lstree(`${dir}/v`, options).filter((path) => T.rmtree(path).then(() => true))), [
    "v/a",
    "v/b",
  ]);
  await T.mktree(`${dir}/deep${"/d".repeat(1000)}`);
  const code =
    `await T.cptree("deep", "copy"); console.log(await T.lstree("copy").count(), await T.glob("deep/**").count());`;
  assertEquals(await printed(dir, code, { around: 'ulimit -n 64; exec "$@"' }), "1000 1000\n");
});

test("an unreadable folder or an unusable name draws a warning, or goes to onError", async (dir) => {
  plant(dir, { "home/t/locked/f": "", "home/t/z": "" });
  await sh(dir, "chmod 0 home/t/locked; touch home/t/$(printf '\\377')");
  const code = `
    await T.stdout(T.lstree("t", { sorted: true }));
    await T.lstree("t", { onError: (error, path) => T.echo(error.name + " " + path) }).count();`;
  const { stdout, stderr } = await scriptAsUser(dir, code);
  const [heard, warned] = listsBadNames ? ["InvalidData t/\ufffd\n", "warning: .*not valid UTF-8.*\n"] : ["", ""];
  assertEquals(stdout, `t/locked\nt/z\n${heard}PermissionDenied t/locked\n`);
  assertMatch(stderr, new RegExp(`^${warned}warning: .*"t/locked": permission denied.*\n$`));
});

test("glob matches as bash does", async (dir) => {
  plant(dir, { ...TREE, "odd [1]/😀.ts": "" });
  const cases = [
    ["*.ts", ["top.ts"]],
    ["**/?.ts", ["a/b/y.ts", "a/x.ts", "odd [1]/😀.ts"]],
    ["a/**/**/*.md", ["a/b/c/z.md"]],
    ["{top,a/{x,b/y},top}.ts", ["a/b/y.ts", "a/x.ts", "top.ts"]],
    [["a/[w-x].*", "a/*.ts"], ["a/x.ts"]],
    ["a/b/**/*.@(md|txt)", ["a/b/c/z.md"]],
    ["*/", ["a", "link", "odd [1]"]],
    ["a/.*/*", ["a/.dot/h.ts"]],
    ["link/*.ts", ["link/y.ts"]],
    ["./a/../t*", ["./a/../top.ts"]],
    ["odd \\[1\\]/*", ["odd [1]/😀.ts"]],
    ["none/*", []],
    ["top.ts/*", []],
    ["a/**/h.ts", []],
    ["a/**/h.ts", ["a/.dot/h.ts"], { dot: true }],
    ["a/**", ["a/x.ts"], { exclude: "./a/b" }],
  ];
  for (const [pattern, expected, options] of cases) {
    assertEquals(
      await within(dir, T.glob(pattern, { root: dir, sorted: true, ...options })),
      expected,
      String(pattern),
    );
  }
  assertEquals(await T.glob(`${dir}/a/*.ts`).toArray(), [`${dir}/a/x.ts`]);
  assertEquals(await printed(dir, `await T.stdout(T.glob("a/*.ts"));`, { flags: ["--allow-read=a"] }), "a/x.ts\n");
  await fails(T.glob("x", { root: `${dir}/none` }).count(), Deno.errors.NotFound);
});
