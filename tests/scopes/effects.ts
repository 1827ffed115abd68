// Every export is in one of these lists. The calls run in a folder that holds `TREE`.

import * as T from "@terrapin/shell";
const { $, Bytes, Temp } = T;

export const TREE = { f: "one\n", "d/g": "two\n", "empty/": "", "a.json": "{}\n" };

const words = (prefix, text) => text.trim().split(/\s+/).map((name) => prefix + name);

/** These neither change the disk nor start a program. Some call back code that may. */
export const WITHOUT_EFFECT = [
  ...words(
    "",
    `Shell select empty cat paste yes endless parallel sh view single strict countLines countWords countChars
    grep grepText grepFiles findtree extract limit limitWhile tail tally batch sed sedPrefix sedSuffix sedEntire nl header
    toLines onFiles cut sort sortOn sortBy uniq uniqOn uniqBy nub nubOn progress step ask confirm choose
    input stdin inhandle readline readTextFile readJson checksum readonly stdout stderr echo err
    ls lstree lsif lsdepth find glob testfile testdir testpath readlink realpath isNotSymbolicLink datefile du dutree
    cmin cmax which whichAll stat lstat fileSize accessTime modificationTime statusChangeTime isRegularFile isDirectory
    isSymbolicLink isNamedPipe isSocket isBlockDevice isCharacterDevice getmod readable nonreadable writable nonwritable
    executable nonexecutable ooo roo owo oox rwo rox owx rwx B KB MB GB TB KiB MiB GiB TiB bytes kilobytes megabytes
    gigabytes terabytes kibibytes mebibytes gibibytes tebibytes sz INHERIT ProcFailed ShellFailed secret within isDryRun DryRunStopped script transaction rehearse
    args arguments need exportEnv export unset env cd pwd pushd home hostname date sleep time exit die and or
    cleanupOnSignal fork wait`,
  ),
  ...words(
    "Bytes.",
    `input stdin inhandle withBinaryFileContents stdout stderr strict lines unlines toUTF8 fromUTF8 compress decompress
    defaultWindowBits INHERIT ProcFailed ShellFailed`,
  ),
  ...words("Temp.", "bracket getCanonicalTemporaryDirectory"),
  ...words("Folds.", "length sum min max mean last countLines countWords countChars countBy all"),
  ...words(
    "P.",
    `alphaNum anyChar asciiCI begins between bounded char chars chars1 choice concat contains count crlf decimal digit dot
    ends eof fixed has hexDigit invert lazy leftmost letter lower lowerBounded many match newline noneOf notChar octDigit
    once oneOf option optional parse plus prefix pure satisfy search selfless sepBy sepBy1 seq signed skip some space
    spaces spaces1 star suffix tab test text upper upperBounded within`,
  ),
];

const ONE = new TextEncoder().encode("new\n");
const TOUCH = { proc: ["touch", ["made"]], shell: ["touch made"], system: [{ command: "touch", args: ["made"] }] };

function commands(prefix, level, kinds) {
  return Object.fromEntries(
    kinds.flatMap((kind) => Object.entries(kind(level))).map(([name, call]) => [prefix + name, call]),
  );
}

const each = (names, call) => (level) =>
  Object.fromEntries(
    words("", names).map((name) => {
      const given = TOUCH[/proc|shell/.exec(name)?.[0] ?? "system"];
      return [name, () => call(level[name](...given))];
    }),
  );
const running = each("proc procs shell shells system", (result) => result);
const gathering = each(
  "procStrict shellStrict systemStrict procStrictWithErr shellStrictWithErr systemStrictWithErr",
  (result) => result,
);
const streaming = each("inproc inshell stream inprocWithErr inshellWithErr streamWithErr", T.sh);

async function writeThrough(opening) {
  using file = await opening;
  file.writeSync(ONE);
}

/** A dry run prints what these would do. `around` holds what was made before the dry run began. */
export const REPORTED = {
  output: () => T.output("f", ["new"]),
  append: () => T.append("f", ["new"]),
  writeTextFile: () => T.writeTextFile("new", "new"),
  outhandle: ({ file }) => T.outhandle(file, ["new"]),
  writeJson: () => T.writeJson("a.json", { a: 1 }),
  download: ({ url }) => T.download(url, "f"),
  inplace: () => T.inplace("one", "new", "f"),
  ensureLine: () => T.ensureLine("f", "new"),
  "ensureLine, missing": () => T.ensureLine("new", "new"),
  inplacePrefix: () => T.inplacePrefix("o", "new", "f"),
  inplaceSuffix: () => T.inplaceSuffix("e", "new", "f"),
  inplaceEntire: () => T.inplaceEntire("one", "new", "f"),
  update: () => T.update(() => ["new"], "f"),
  cp: () => T.cp("f", "d/g"),
  cptree: () => T.cptree("d", "new"),
  cptreeL: () => T.cptreeL("d", "empty"),
  mv: () => T.mv("d", "new"),
  mirror: () => T.mirror("d", "empty", { delete: true }),
  pack: () => T.pack("d", "new.tgz"),
  unpack: () => T.pack("d", "d/new.zip").then(() => T.unpack("d/new.zip", "new")),
  lock: () => T.lock("new").then((held) => held[Symbol.asyncDispose]()),
  "in a transaction": () => T.transaction(() => T.rm("f"), { keepIn: "." }),
  symlink: () => T.symlink("d", "f", { force: true }),
  mkdir: () => T.mkdir("new"),
  mktree: () => T.mktree("new/er"),
  emptyDir: () => T.emptyDir("d"),
  touch: () => T.touch("f", { time: new Date(0) }),
  rm: () => T.rm("f"),
  rmdir: () => T.rmdir("empty"),
  rmtree: () => T.rmtree("d"),
  chmod: () => T.chmod(T.executable, "f"),
  setmod: () => T.setmod({ readable: true, writable: false, executable: true }, "f"),
  copymod: () => T.copymod("d", "f"),
  "Bytes.output": () => Bytes.output("f", Bytes.input("d/g")),
  "Bytes.writeBinaryFile": () => Bytes.writeBinaryFile("f", [ONE], { atomic: false }),
  "Bytes.append": () => Bytes.append("f", [ONE]),
  "Bytes.appendBinaryFile": () => Bytes.appendBinaryFile("new", [ONE]),
  "Bytes.outhandle": ({ file }) => Bytes.outhandle(file, [ONE]),
  writeonly: () => writeThrough(T.writeonly("f")),
  appendonly: () => writeThrough(T.appendonly("f")),
  "Temp.withFile": () => Temp.withFile("f", "write", (file) => file.write(ONE)),
  "Temp.withBinaryFile": () => Temp.withBinaryFile("f", "append", (file) => file.write(ONE)),
  "Temp.openTempFile": async () => (await Temp.openTempFile(".", "x")).file.close(),
  "Temp.openBinaryTempFile": async () => (await Temp.openBinaryTempFile(".", "x")).file.close(),
  "Temp.openNewBinaryFile": async () => (await Temp.openNewBinaryFile(".", "x")).file.close(),
  cache: () => T.sh(T.cache("new", () => [1])),
  $: () => $`touch made`,
  "$ .ok": () => $`touch made`.ok(),
  "$ .code": () => $`touch made`.code(),
  "$ .pipe": () => $`echo made`.with({ harmless: true }).pipe($`xargs touch`),
  "$ .to": () => $`echo new`.to("f"),
  "$ .to, harmless": () => $`echo new`.with({ harmless: true }).to("f", { append: true }),
  "$ to a file, harmless": () => $`echo new`.with({ harmless: true, stdout: { file: "f" }, stderr: { file: "new" } }),
  "$ to the scope's file": () => T.within({ stdout: { file: "f" } }, () => $`echo new`.with({ harmless: true })),
  "$ .start": async () => await (await $`touch made`.start()).exited,
  "$ made outside": ({ command }) => command,
  "a stream made outside": ({ stream }) => stream.pipeTo(new WritableStream()),
  ...commands("", T, [running]),
  ...commands("Bytes.", Bytes, [running]),
};

/** In a dry run these throw, since they would have to give what only the real action can. */
export const REFUSED = {
  "$ .text": () => $`touch made`.text(),
  "$ .result": () => $`touch made`.result(),
  "$ as a stage": () => T.select(["made"]).pipe($`xargs touch`).count(),
  ...commands("", T, [gathering, streaming]),
  ...commands("Bytes.", Bytes, [gathering, streaming]),
};

const kept = (make) => async () => {
  await using temporary = await make();
  temporary.keep();
};

/** A dry run leaves no trace of these, and need not say so. Temporaries go to TMPDIR, whose times may change. */
export const TRACELESS = {
  mktemp: kept(T.mktemp),
  mktempfile: kept(T.mktempfile),
  mktempdir: kept(T.mktempdir),
  "Temp.mktemp": kept(Temp.mktemp),
  "Temp.mktempfile": kept(Temp.mktempfile),
  "Temp.mktempdir": kept(Temp.mktempdir),
  "Temp.withTempFile": ({ tmp }) => Temp.withTempFile(tmp, "x", (path) => T.mv(path, "f")),
  "Temp.withSystemTempFile": () => Temp.withSystemTempFile("x", (path) => T.cp(path, "f")),
  "Temp.withTempDirectory": ({ tmp }) => Temp.withTempDirectory(tmp, "x", (path) => T.mv("f", `${path}/f`)),
  "Temp.withSystemTempDirectory": () => Temp.withSystemTempDirectory("x", (path) => T.cptree(path, "new")),
  "Temp.createTempDirectory": () => Temp.createTempDirectory(".", "x"),
  "Temp.writeTempFile": () => Temp.writeTempFile(".", "x", "new"),
  "Temp.emptyTempFile": () => Temp.emptyTempFile(".", "x"),
  "Temp.writeSystemTempFile": () => Temp.writeSystemTempFile("x", "new"),
  "Temp.emptySystemTempFile": () => Temp.emptySystemTempFile("x"),
};

export const CALLS = { ...REPORTED, ...REFUSED, ...TRACELESS };

/**
 * Makes each call in a folder of its own under `root`, and marks on stderr where it starts and how it failed. With
 * `byScope`, only the scope is in that folder, and the script is in the one above.
 */
export async function callAll(root, { dryRun = false, byScope = false, url }) {
  for (const [index, [name, call]] of Object.entries(CALLS).entries()) {
    const [cwd, tmp] = [`${root}/${index}/tree`, `${root}/${index}/tmp`];
    Deno.chdir(byScope ? `${root}/${index}` : cwd);
    Deno.env.set("TMPDIR", tmp);
    using file = Deno.openSync(`${cwd}/f`, { append: true });
    await using stream = T.select(["f"]).map(T.rm);
    const command = name === "$ made outside" && $`touch made`;
    console.error(`\0${name}`);
    await T.within({ dryRun, ...byScope && { cwd } }, () => call({ file, url, tmp, stream, command }))
      .catch((error) => console.error(`threw: ${error.message}`));
  }
}
