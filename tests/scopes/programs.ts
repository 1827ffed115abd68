// Random trees, and random programs of every file function to run on them. Scripts under narrow flags import this too, so
// it does without support.ts, which needs permissions as it loads.

import * as T from "@terrapin/shell";
import * as fc from "fast-check";

const { Bytes, Temp } = T;
const encode = (text) => new TextEncoder().encode(text);
const decode = (bytes) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
const OLD = new Date("2001-02-03T04:05:06Z");

const name = fc.constantFrom("a", "b", "c");
const plain = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join("/"));
const shallow = fc.oneof({ arbitrary: name, weight: 2 }, { arbitrary: plain, weight: 1 });
// A program runs two folders down, so that no `..` leads out of the scratch folder.
const path = fc.oneof(
  { arbitrary: shallow, weight: 12 },
  { arbitrary: fc.tuple(name, name).map((names) => names.join("/")), weight: 8 },
  { arbitrary: shallow.map((path) => `${path}/`), weight: 1 },
  { arbitrary: fc.tuple(shallow, name).map(([path, name]) => `${path}/../${name}`), weight: 2 },
  { arbitrary: shallow.map((path) => `./${path}`), weight: 1 },
);
const text = fc.constantFrom(
  "",
  "one\n",
  "one\r\ntwo\r\n",
  "\ufeffone\ntwo",
  '{ "one": 1.0 }\n',
  "one ".repeat(20_000),
);
const mode = fc.constantFrom(0o644, 0o600, 0o755, 0o700, 0o2775);
const flag = fc.boolean();

/** A tree, as a list of entries to make in order. Those that cannot be made are left out. */
export const trees = fc.array(
  fc.oneof(
    { arbitrary: fc.tuple(fc.constant("file"), plain, text, mode), weight: 5 },
    { arbitrary: fc.tuple(fc.constant("folder"), shallow, fc.constant(""), mode), weight: 2 },
    { arbitrary: fc.tuple(fc.constant("link"), plain, shallow), weight: 2 },
    { arbitrary: fc.tuple(fc.constant("hard link"), plain, plain), weight: 3 },
  ),
  { maxLength: 14, size: "max" },
);

/** Makes a tree in `dir`, with old times, and gives the folder in which its program is to run. */
export function grow(dir, tree) {
  const cwd = `${dir}/up/up/here`;
  Deno.mkdirSync(cwd, { recursive: true });
  const files = [];
  for (const [kind, name, content, mode] of tree) {
    const path = `${cwd}/${name}`;
    try {
      Deno.mkdirSync(kind === "folder" ? path : path.replace(/\/[^/]*$/, ""), { recursive: true });
      if (kind === "file") Deno.writeTextFileSync(path, content), files.push(path);
      if (kind === "link") Deno.symlinkSync(content, path);
      if (kind === "hard link") Deno.linkSync(files[content.length % files.length], path);
      if (mode) Deno.chmodSync(path, kind === "folder" ? mode | 0o700 : mode);
    } catch { /* Something is in the way. */ }
  }
  for (const file of files) Deno.utimeSync(file, OLD, OLD);
  return cwd;
}

const isOld = (time) => time < new Date("2020-01-01") ? time.toISOString() : "recent";

function shapeOf({ isFile, isDirectory, isSymlink, mode, size, nlink, mtime }) {
  return { isDirectory, isSymlink, mode: mode.toString(8), ...isFile && { size, nlink, mtime: isOld(mtime) } };
}

async function withHandle(opening, use) {
  using file = await opening;
  return await use(file);
}

const options = (fields) => fc.record(fields, { requiredKeys: [] });
const copying = options({ overwrite: flag, preserveTimestamps: flag });
const sorted = { sorted: true, onError() {} };

/** For each step: what it is given, and what it does. */
const STEPS = {
  mkdir: [[path], T.mkdir],
  mktree: [[path], T.mktree],
  touch: [[path, flag], (path, isOld) => T.touch(path, isOld ? { time: new Date(1e12) } : {})],
  symlink: [[shallow, path, options({ force: flag })], T.symlink],
  rm: [[path, options({ force: flag })], T.rm],
  rmdir: [[path], T.rmdir],
  rmtree: [[path, options({ force: flag })], T.rmtree],
  emptyDir: [[path], T.emptyDir],
  cp: [[path, path, copying], T.cp],
  cptree: [[path, path, copying], T.cptree],
  cptreeL: [[path, path], T.cptreeL],
  filtered: [[path, path, name], (from, to, left) => T.cptree(from, to, { filter: (path) => !path.endsWith(left) })],
  mv: [[path, path, options({ overwrite: flag })], T.mv],
  mirror: [
    [path, path, options({ delete: flag })],
    (from, to, options) => T.mirror(from, to, { ...options, compare: "content" }),
  ],
  packed: [[shallow, plain, fc.constantFrom("tar", "tgz", "zip")], async (from, to, ending) => {
    await using temp = await T.mktempdir("../..");
    await T.pack(from, `${temp.path}/all.${ending}`);
    await T.unpack(`${temp.path}/all.${ending}`, to);
  }],
  chmod: [[mode, path], (mode, path) => T.chmod(mode | 0o700, path)],
  executable: [[path], (path) => T.chmod(T.executable, path)],
  copymod: [[path, path], T.copymod],
  output: [[path, options({ atomic: flag })], (path, options) => T.output(path, ["one", "out"], options)],
  writeTextFile: [[path, text], T.writeTextFile],
  append: [[path], (path) => T.append(path, ["more"])],
  pour: [[path, path], (to, from) => Bytes.output(to, Bytes.input(from))],
  pourOnto: [[path, path], (to, from) => Bytes.append(to, Bytes.input(from))],
  inplace: [[path], (path) => T.inplace("one", "one two", path)],
  multiline: [[path], (path) => T.inplace(/e\s+t/, "-", path, { multiline: true })],
  update: [[path], (path) => T.update((lines) => lines.pipe(T.limit(1)), path)],
  ensureLine: [[path], (path) => T.ensureLine(path, "two")],
  writeJson: [[path], (path) => T.writeJson(path, { one: 1, two: 2 })],
  cache: [[path], (path) => T.cache(path, () => [1, 2]).toArray()],
  writeonly: [[path], (path) => withHandle(T.writeonly(path), (file) => T.outhandle(file, ["handle"]))],
  appendonly: [[path], (path) => withHandle(T.appendonly(path), (file) => file.write(encode("end")))],
  patchBytes: [[path, fc.nat(70_000)], (path, at) =>
    Temp.withFile(path, "readWrite", async (file) => {
      await file.seek(at, Deno.SeekMode.Start);
      await file.write(encode("x".repeat(at % 9)));
      if (at % 2) await file.truncate(at - 1);
      await file.seek(0, Deno.SeekMode.Start);
      return decode(await Bytes.strict(Bytes.inhandle(file)));
    })],
  readWhileChanging: [[path, path], (path, other) =>
    withHandle(T.readonly(path), async (file) => {
      await T.append(other, ["late"]);
      await T.rm(path);
      return decode(await Bytes.strict(Bytes.inhandle(file)));
    })],
  inParallel: [
    [path],
    (path) =>
      Promise.allSettled([T.inplace("one", "1 one", path), T.inplace("1", "2", path), T.ensureLine(path, "3")])
        .then((all) => all.map(({ value, reason }) => value ?? reason.name)),
  ],
  throughTemporary: [[path, plain, flag], async (from, to, moves) => {
    await using temp = await T.mktempdir("../..");
    await (moves ? T.mv : T.cptree)(from, `${temp.path}/x`);
    await T.mv(`${temp.path}/x`, `${temp.path}/y`);
    await (moves ? T.mv : T.cptree)(`${temp.path}/y`, to);
  }],
  temporaryFile: [[path, plain], async (from, to) => {
    await using temp = await T.mktempfile("../..");
    await T.cp(from, temp.path);
    await T.inplace("one", "temp", temp.path);
    await T.mv(temp.path, to);
  }],
  inFolder: [[shallow, name], (cwd, name) =>
    T.within({ cwd }, async () => {
      await T.writeTextFile(name, "inside");
      return [T.pwd(), await T.ls(".", sorted).toArray()];
    })],
  readTextFile: [[path], T.readTextFile],
  input: [[path], (path) => T.input(path).toArray()],
  readJson: [[path], T.readJson],
  checksum: [[path], T.checksum],
  stat: [[path], (path) => T.stat(path).then(shapeOf)],
  lstat: [[path], (path) => T.lstat(path).then(shapeOf)],
  tests: [[path], (path) => Promise.all([T.testfile(path), T.testdir(path), T.testpath(path, { follow: false })])],
  readlink: [[path], T.readlink],
  realpath: [[path], T.realpath],
  dutree: [[path], async (path) => await T.testfile(path) || await T.dutree(path)],
  lstree: [[path, flag], (path, followSymlinks) => T.lstree(path, { ...sorted, followSymlinks }).toArray()],
  glob: [[fc.constantFrom("**", "*/a", "a/**/", "*/../b")], (glob) => T.glob(glob, sorted).toArray()],
  grepFiles: [
    [],
    () => T.lstree(".", sorted).pipe(T.grepFiles("two", { onError() {} })).map(({ path }) => path).toArray(),
  ],
  which: [[shallow], (path) => T.which(`./${path}`)],
};

/** A program, as a list of steps with their arguments. */
export const programs = fc.array(
  fc.oneof(...Object.entries(STEPS).map(([name, [given]]) => fc.tuple(fc.constant(name), ...given))),
  { minLength: 1, maxLength: 25, size: "max" },
);

/** Runs one step, and gives its result or its error. */
export async function perform([name, ...given]) {
  try {
    return { value: await STEPS[name][1](...given) };
  } catch (error) {
    return { error: error.name, code: error.code, message: error.message.replace(/[0-9a-f]{16}/g, "X") };
  }
}

/** All that the library's own functions show of a tree. */
export async function seenFromInside(dir) {
  const describe = async (path) => {
    const status = await T.lstat(path);
    const content = status.isSymlink ? await T.readlink(path) : status.isFile ? await T.checksum(path) : "";
    return [path.slice(dir.length), { ...shapeOf(status), content }];
  };
  return Object.fromEntries(await T.lstree(dir, { sorted: true }).map(describe).toArray());
}

/** Runs work in this process, and gives the lines that the library printed on stderr meanwhile. */
export async function said(work) {
  const { error } = console;
  const lines = [];
  console.error = (_format, text) => lines.push(...text.split("\n"));
  try {
    await work();
  } finally {
    console.error = error;
  }
  return lines;
}
