import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertMatch,
  encode,
  fails,
  isBefore,
  modeOf,
  names,
  plant,
  printed,
  read,
  script,
  scriptAsUser,
  test,
} from "../support.ts";

const { Temp } = T;

test("names follow the template, and modes keep others out", async (dir) => {
  await using folder = await T.mktempdir(dir, "build");
  await using file = await T.mktempfile(dir, "name.ext");
  await using open = await T.mktemp(dir);
  assertMatch(file.path, /\/name[0-9a-f]{16}\.ext$/);
  assertMatch(folder.path, /\/build-[0-9a-f]{16}$/);
  await T.outhandle(open.file, "text");
  assertEquals([read(open.path), ...[folder, file, open].map(({ path }) => modeOf(path))], [
    "text\n",
    0o700,
    0o600,
    0o600,
  ]);
  for (const make of [T.mktempdir, T.mktempfile, Temp.openTempFile]) {
    await fails(make(dir, "../x"), TypeError, "separator");
  }
  await fails(T.mktempdir(`${dir}/none`), Deno.errors.NotFound, `${dir}/none`);
});

test("what the caller removes stays, with the right mode", async (dir) => {
  for (
    const [open, mode] of [[Temp.openTempFile, 0o600], [Temp.openBinaryTempFile, 0o600], [
      Temp.openNewBinaryFile,
      0o666 & ~Deno.umask(),
    ]]
  ) {
    const { path, file } = await open(dir, "a.txt");
    file.close();
    assertEquals(modeOf(path), mode);
  }
  assertEquals(read(await Temp.writeTempFile(dir, "b", "text")), "text");
  assertEquals(read(await Temp.emptyTempFile(dir, "c")), "");
  assertEquals(modeOf(await Temp.createTempDirectory(dir, "d")), 0o700);
  assertEquals(names(dir).length, 6);
});

test("the system's folder is canonical, even with TMPDIR=.", async (dir) => {
  plant(dir, { "real/": "", link: { link: "real" } });
  const code = `
    const { Temp } = T;
    const paths = [await Temp.writeSystemTempFile("a", "x"), await Temp.emptySystemTempFile("b"), await Temp.withSystemTempFile("c", (path) => path), await Temp.withSystemTempDirectory("d", (path) => path)];
    console.log(await Temp.getCanonicalTemporaryDirectory(), ...new Set(paths.map((path) => path.replace(/\\/[^/]*$/, ""))));`;
  for (const flags of [["--allow-all"], ["--allow-read", "--allow-write"]]) {
    for (const [TMPDIR, real] of [[".", dir], ["link/", `${dir}/real`]]) {
      assertEquals(await printed(dir, code, { env: { TMPDIR }, flags }), `${real} ${real}\n`);
    }
  }
  assertEquals(names(`${dir}/real`).length, 4);
});

test("disposal copes with a moved path, a closed file and a second call, and keep() keeps", async (dir) => {
  {
    await using moved = await T.mktemp(dir);
    moved.file.close();
    await T.mv(moved.path, `${dir}/moved`);
    await using twice = await T.mktempdir(dir);
    await twice[Symbol.asyncDispose]();
    await using kept = await T.mktempdir(dir, "kept");
    assertEquals(kept.keep(), kept.path);
  }
  assertMatch(names(dir).join(), /^kept-\w+,moved$/);
});

test("disposal copes with read-only contents and a changed directory, and never hides the body's error", async (dir) => {
  const code = `
    await T.mkdir("in");
    {
      await using temp = await T.mktempdir("in");
      await T.mktree(temp.path + "/a/b");
      await T.touch(temp.path + "/a/b/f");
      for (const part of ["/a/b", "/a"]) await T.chmod(0, temp.path + part);
      T.cd("in");
    }
    T.echo(await T.ls(".").count());
    await T.Temp.withTempDirectory(".", "stuck", () => T.chmod(0o500, ".").then(() => Promise.reject(new Error("body")))).catch((error) => T.echo(error.message));`;
  const { stdout, stderr } = await scriptAsUser(dir, code);
  assertEquals(stdout, "0\nbody\n");
  assertMatch(stderr, /^warning: .*stuck.* left behind/);
});

test("scoped temps are removed however the script ends, unless they are kept", async (dir) => {
  const endings = [["T.exit(3)", 3], ["setTimeout(() => null.x)", 1], ["Promise.reject(new Error())", 1], [
    'Deno.kill(Deno.pid, "SIGINT")',
    130,
  ], ['Deno.kill(Deno.pid, "SIGTERM")', 143]];
  for (const [ending, status] of endings) {
    const maySignal = isBefore("2.9") && ending.includes("kill") ? ["--allow-run"] : [];
    const code = `
      await using a = await T.mktempdir("."), b = await T.mktemp("."), c = await T.mktempfile(".", "kept");
      c.keep();
      await T.output("draft", T.endless().map(() => (${ending}, T.sleep(1000))));`;
    assertEquals(
      (await script(dir, code, { flags: ["--allow-read=.", "--allow-write=.", ...maySignal] })).code,
      status,
      ending,
    );
    assertMatch(names(dir).join(), /^kept\w+$/, ending);
    await T.rm(`${dir}/${names(dir)[0]}`);
  }
});

test("an error that the application handles removes nothing", async (dir) => {
  const code = `
    await using temp = await T.mktempdir(".");
    addEventListener("unhandledrejection", (event) => event.preventDefault());
    Promise.reject(new Error("handled"));
    await T.sleep(0.05);
    T.echo(await T.testdir(temp.path));`;
  assertEquals(await printed(dir, code), "true\n");
});

test("the callback forms release what they acquired, whatever happens", async (dir) => {
  assertEquals(
    await Temp.withTempFile(dir, "a", (path, file) => file.write(encode("hi")).then(() => read(path))),
    "hi",
  );
  await fails(
    Temp.withTempDirectory(dir, "d", (path) => T.touch(`${path}/f`).then(() => T.input(path).count())),
    "directory",
  );
  assertEquals(names(dir), []);
  await Temp.withFile(`${dir}/f`, "write", (file) => T.outhandle(file, "a"));
  await Temp.withBinaryFile(`${dir}/f`, "append", (file) => T.outhandle(file, "b"));
  assertEquals(await Temp.withFile(`${dir}/f`, "read", (file) => T.inhandle(file).toArray()), ["a", "b"]);
  await fails(Temp.withFile(`${dir}/f`, "r", () => {}), TypeError, '"read"');
  let released;
  await fails(
    Temp.bracket(() => "it", (resource) => released = resource, () => Promise.reject(new Error("use"))),
    "use",
  );
  assert(released === "it");
});
