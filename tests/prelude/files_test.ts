import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertThrows,
  fails,
  modeOf,
  names,
  plant,
  printed,
  read,
  sh,
  survey,
  test,
} from "../support.ts";

test("the tests are false for what is missing, but a missing permission throws", async (dir) => {
  plant(dir, { f: "", "d/": "", link: { link: "d" }, dangling: { link: "none" }, loop: { link: "loop" } });
  const ask = (path) => Promise.all([T.testfile, T.testdir, T.testpath].map((question) => question(path)));
  assertEquals([await ask(`${dir}/f`), await ask(`${dir}/link`)], [[true, false, true], [false, true, true]]);
  for (const path of ["", ...["none", "f/beneath", "f/", "dangling", "loop"].map((name) => `${dir}/${name}`)]) {
    assertEquals(await ask(path), [false, false, false], path);
  }
  const code =
    `await T.testfile("f").catch((error) => T.echo(error.name + " " + error.message.includes("--allow-read")));`;
  assertEquals(await printed(dir, code, { flags: [] }), "NotCapable true\n");
});

test("folders, links and files are made and removed", async (dir) => {
  await T.mktree(`${dir}/a/b`);
  await T.mktree(`${dir}/a/b`);
  await T.mkdir(`${dir}/c`);
  await T.touch(`${dir}/a/f`);
  await T.symlink("a", `${dir}/l`);
  assertEquals(survey(dir), { "a/b/": "", "a/f": "", "c/": "", l: { link: "a" } });
  assertEquals([await T.readlink(`${dir}/l`), await T.realpath(`${dir}/l/f`)], ["a", `${dir}/a/f`]);
  assertEquals([await T.isNotSymbolicLink(`${dir}/l`), await T.isNotSymbolicLink(`${dir}/a`)], [false, true]);
  await fails(T.mkdir(`${dir}/c`), Deno.errors.AlreadyExists, `${dir}/c`);
  await fails(T.mktree(`${dir}/a/f`), `${dir}/a/f`);
  await fails(T.readlink(`${dir}/a`), "not a symbolic link");
  await fails(T.rm(`${dir}/c`), "rmtree");
  await fails(T.rm(`${dir}/none`), Deno.errors.NotFound);
  await fails(T.rmdir(`${dir}/l`), "not a directory");
  await fails(T.rmdir(`${dir}/a`), "not empty");
  await T.rm(`${dir}/l`);
  await T.rmdir(`${dir}/c`);
  assertEquals(names(dir), ["a"]);
});

test("rmtree removes a link and never what it points to", async (dir) => {
  plant(dir, { "kept/f": "", link: { link: "kept" }, "tree/in/link": { link: "../../kept" } });
  await sh(dir, "touch tree/$(printf '\\377')");
  await T.rmtree(`${dir}/link/`);
  await T.rmtree(`${dir}/tree`);
  assertEquals(survey(dir), { "kept/f": "" });
});

test("rmtree refuses the empty string, the dots and the root", async (dir) => {
  plant(dir, { "a/b/c/f": "" });
  const paths = ["", ".", "..", "./", "../", "c/..", "c/.", "/", "//", "/."];
  const code = `T.cd("a/b"); for (const path of ${
    JSON.stringify(paths)
  }) await T.rmtree(path).catch((error) => T.echo(error.name));`;
  // Were the guard to fail, Deno would still refuse to write outside the scratch folder, and with another error.
  assertEquals(
    await printed(dir, code, { flags: [`--allow-read=${dir}`, `--allow-write=${dir}`] }),
    "Error\n".repeat(paths.length),
  );
  assertEquals(survey(dir), { "a/b/c/f": "" });
});

test("status, times and sizes", async (dir) => {
  plant(dir, { f: "12345", "d/g": "123", link: { link: "f" } });
  await sh(dir, "mkfifo pipe; ln f d/again");
  using _ = Deno.listen({ transport: "unix", path: `${dir}/socket` });
  const kinds = [
    "isRegularFile",
    "isDirectory",
    "isSymbolicLink",
    "isNamedPipe",
    "isSocket",
    "isCharacterDevice",
    "isBlockDevice",
  ];
  for (
    const [i, path] of [...["f", "d", "link", "pipe", "socket"].map((name) => `${dir}/${name}`), "/dev/null"].entries()
  ) {
    const status = await T.lstat(path);
    assertEquals(kinds.filter((kind) => T[kind](status)), [kinds[i]]);
  }
  assertThrows(() => T.isDirectory(dir), TypeError, "await stat(path)");
  Deno.utimeSync(`${dir}/f`, 1000, 2000);
  const status = await T.stat(`${dir}/link`);
  assertEquals([T.accessTime(status), T.modificationTime(status), await T.datefile(`${dir}/f`)].map(Number), [
    1e6,
    2e6,
    2e6,
  ]);
  assert(T.statusChangeTime(status) > new Date(3e6));
  assertEquals([await T.cmin(new Date(1e6), `${dir}/f`), await T.cmax(new Date(1e6), `${dir}/f`)], [true, false]);
  await T.touch(`${dir}/f`);
  assertEquals([await T.cmin(new Date(3e6), `${dir}/f`), read(`${dir}/f`)], [true, "12345"]);
  assertEquals([T.fileSize(status), await T.du(`${dir}/link`), await T.dutree(dir), await T.dutree(`${dir}/f`)], [
    5,
    5,
    8,
    5,
  ]);
});

test("sizes convert and print as in turtle", () => {
  const sizes = [T.B(42), 2309, T.KB(42), T.KiB(42), T.MiB(42), T.GiB(42), T.TiB(42), 999_999_999_999_999_999n, 0];
  const shown = [
    "42 B",
    "2.309 KB",
    "42.0 KB",
    "43.008 KB",
    "44.040 MB",
    "45.097 GB",
    "46.179 TB",
    "999999.999 TB",
    "0 B",
  ];
  assertEquals(sizes.map(T.sz), shown);
  const pairs = {
    B: "bytes",
    KB: "kilobytes",
    MB: "megabytes",
    GB: "gigabytes",
    TB: "terabytes",
    KiB: "kibibytes",
    MiB: "mebibytes",
    GiB: "gibibytes",
    TiB: "tebibytes",
  };
  for (const [make, readBack] of Object.entries(pairs)) assertEquals(T[readBack](T[make](7) - 1), 6);
  assertEquals([T.MB(1.5), T.GB(1), T.TB(1)], [1.5e6, 1e9, 1e12]);
});

test("modifiers change the owner's permissions and nobody else's", async (dir) => {
  const path = `${dir}/f`;
  plant(dir, { f: "", g: "" });
  const digits = {
    ooo: 0,
    oox: 1,
    owo: 2,
    owx: 3,
    roo: 4,
    rox: 5,
    rwo: 6,
    rwx: 7,
    nonreadable: 3,
    nonwritable: 1,
    nonexecutable: 0,
    readable: 4,
    writable: 6,
    executable: 7,
  };
  await T.chmod(0o654, path);
  for (const [modifier, digit] of Object.entries(digits)) {
    assertEquals(await T.chmod(T[modifier], path), await T.getmod(path));
    assertEquals(modeOf(path), digit << 6 | 0o54, modifier);
  }
  await T.setmod({ readable: true, writable: false, executable: true }, path);
  await T.copymod(path, `${dir}/g`);
  await T.chmod("600", path);
  assertEquals([modeOf(path), modeOf(`${dir}/g`)], [0o600, 0o554]);
  await fails(T.chmod(755, path), TypeError, "0o755");
});

test("which finds executable files in the order of PATH", async (dir) => {
  plant(dir, { "a/tool": "", "b/tool/": "", "c/tool": "", "d/tool": "" });
  await sh(dir, "chmod +x c/tool d/tool");
  const code =
    `T.exportEnv("PATH", "none:a:b:c:d:c"); console.log(await T.which("tool"), await T.whichAll("tool").count(), await T.which("x"), await T.which("d/tool"));`;
  assertEquals(await printed(dir, code), `${dir}/c/tool 2 undefined ${dir}/d/tool\n`);
});
