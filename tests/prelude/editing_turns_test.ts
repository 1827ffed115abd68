import * as T from "@terrapin/shell";
import {
  assertEquals,
  assertStringIncludes,
  canMount,
  delay,
  fails,
  plant,
  printed,
  read,
  survey,
  test,
} from "../support.ts";

const slowly = (line) => async (lines) => {
  const old = await lines.toArray();
  await delay(1);
  return [...old, line];
};

test("edits of one file take turns in the order of their calls, however the path is spelled", async (dir) => {
  plant(dir, { "real/f": "0\n", link: { link: "real/f" }, folder: { link: "real" } });
  const paths = [
    `${dir}/real/f`,
    `${dir}/link`,
    `${dir}/folder/./f`,
    `${dir}/real/../real//f`,
    new URL(`file://${dir}/link`),
  ];
  const edits = paths.flatMap((path, i) => [T.update(slowly("x"), path), T.inplace("x", `${i + 1}`, path)]);
  edits.push(T.within({ cwd: `${dir}/folder` }, () => T.inplace("5\n", "5", "f", { multiline: true })));
  assertEquals(await Promise.all(edits), edits.map(() => true));
  assertEquals(read(`${dir}/real/f`), "0\n1\n2\n3\n4\n5");
});

test("a folder that is mounted twice is one folder", async (dir) => {
  plant(dir, { "a/f": "0\n", "b/": "" });
  const code =
    `await Promise.all(["a/f", "b/f"].map((path) => T.update((lines) => T.cat(lines, T.$\`echo \${path}\`), path)));`;
  await printed(dir, code, { around: `unshare -rm sh -c 'mount --bind a b && "$@"' sh "$@"` });
  assertEquals(read(`${dir}/a/f`), "0\na/f\nb/f\n");
}, { ignore: !canMount });

test("an edit that fails passes its turn on, and other files do not wait", async (dir) => {
  plant(dir, { f: "a\n", g: "a\n" });
  const { promise, reject } = Promise.withResolvers();
  const [first, second] = [T.update(() => promise, `${dir}/f`), T.inplace("a", "b", `${dir}/f`)];
  await T.inplace("a", "b", `${dir}/g`);
  assertEquals(survey(dir), { f: "a\n", g: "b\n" });
  reject(new Error("no"));
  await fails(first, "no");
  await second;
  assertEquals(survey(dir), { f: "b\n", g: "b\n" });
});

test("an edit inside the callback of update never waits for that update", async (dir) => {
  const [f, g] = [`${dir}/f`, `${dir}/g`];
  plant(dir, { f: "a\n", g: "a\n" });
  const around = (path, inner, ...more) =>
    T.update(async (lines) => [...await lines.toArray(), ...(await inner(), more)], path);
  assertEquals(await around(f, () => Promise.all([T.inplace("a", "b", f), T.inplace("b", "c", f)])), false);
  await fails(around(f, () => T.inplace("c", "d", f), "lost"), "something else changed it");
  await Promise.all([around(f, () => T.inplace("a", "e", g)), around(g, () => T.inplace("d", "e", f))]);
  assertEquals(survey(dir), { f: "e\n", g: "e\n" });
  await Promise.all([T.update(slowly("1"), g), around(f, () => T.update(slowly("2"), g))]);
  assertEquals(read(g), "e\n1\n2\n");
});

test("files whose huge inode numbers collide are still told apart", async (dir) => {
  plant(dir, { "a/f": "1\n", "b/f": "2\n", link: { link: "a/f" } });
  for (const name of ["a/f", "b/f"]) Deno.utimeSync(`${dir}/${name}`, 1000, 1000);
  const code = `const { statSync } = Deno;
    Deno.statSync = (path) => ({ ...statSync(path), ino: 2 ** 60 });
    const { statSync: ofOpenFile } = Deno.FsFile.prototype, { lstatSync } = Deno;
    Deno.FsFile.prototype.statSync = function () { return { ...ofOpenFile.call(this), ino: 2 ** 60 }; };
    Deno.lstatSync = (path) => ({ ...lstatSync(path), ino: 2 ** 60 });
    const { promise, resolve } = Promise.withResolvers();
    const waiting = T.update((lines) => promise.then(() => lines), "a/f");
    await T.update((lines) => lines, "b/f");
    resolve();
    await waiting;
    const relink = () => (Deno.removeSync("link"), Deno.symlinkSync("b/f", "link"), "3");
    console.log(await T.inplace("1", relink, "link").catch((error) => error.message));`;
  assertStringIncludes(await printed(dir, code), "something else changed it");
  assertEquals([read(`${dir}/a/f`), read(`${dir}/b/f`)], ["1\n", "2\n"]);
});

test("many files can be edited at once without running out of descriptors", async (dir) => {
  const files = (text) => Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`d/${i}`, text]));
  plant(dir, files("old\n"));
  const code = `await Promise.all((await T.ls("d").toArray()).map((path) => T.inplace("old", "new", path)));`;
  await printed(dir, code, { around: `ulimit -n 128 && "$@"` });
  assertEquals(survey(dir), files("new\n"));
});
