// What becomes of a file that a copy or a write replaces.

import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  canMount,
  encode,
  fails,
  modeOf,
  names,
  ON_SMALL_DISK,
  plant,
  printed,
  read,
  scriptAsUser,
  sh,
  survey,
  test,
} from "../support.ts";

const AS_ROOT = { ignore: Deno.uid() !== 0 };
const facts = async (dir, paths) => (await sh(dir, `stat -c '%a %u:%g %h' ${paths}`)).trim().split("\n");

test("cptree refuses a link to the entry that it would replace, and copies the rest", async (dir) => {
  plant(dir, {
    "real/rc": "only copy",
    "real/alias": { link: "rc" },
    "farm/rc": { link: "../real/rc" },
    "farm/alias": { link: "../between" },
    "farm/other": "new",
    between: { link: `${dir}/real/alias` },
  });
  for (const copy of [T.cptree, T.cptreeL]) {
    await fails(T.within({ cwd: dir }, () => copy("farm", "real")), '"farm/rc"', '"farm/alias"', "same file");
    assertEquals(survey(`${dir}/real`), { rc: "only copy", alias: { link: "rc" }, other: "new" });
  }
  await fails(T.mv(`${dir}/between`, `${dir}/real/alias`), "same file");
});

test("cptree keeps the owner and hard links of a file, and widens only its execute bits", async (dir) => {
  const modes = { key: [644, 600, 600], tool: [755, 644, 755], plain: [644, 755, 644], secret: [600, 644, 600] };
  for (const [name, [source, old]] of Object.entries(modes)) {
    plant(dir, { [`a/${name}`]: "new", [`b/${name}`]: "the old text" });
    await sh(dir, `chmod ${source} a/${name}; chmod ${old} b/${name}; chown 7:8 b/${name}`);
  }
  await sh(dir, "ln b/tool twin");
  await T.cptree(`${dir}/a`, `${dir}/b`);
  assertEquals([survey(`${dir}/b`), read(`${dir}/twin`)], [survey(`${dir}/a`), "new"]);
  assertEquals(await facts(`${dir}/b`, "key tool plain secret"), ["600 7:8 1", "755 7:8 2", "644 7:8 1", "600 7:8 1"]);
}, AS_ROOT);

test("cptree parts hard links that must not share the new content", async (dir) => {
  plant(dir, { "a/one": "1", "a/two": "2", "a/x": "x", "a/y": "y", "a/same": "s", "a/p": "=", "a/q": "=" });
  plant(dir, { "b/one": "old", "b/p": "old" });
  await sh(dir, "ln b/one b/two; ln b/p b/q; ln a/x b/y; ln a/y b/x; ln a/same b/same");
  const source = survey(`${dir}/a`);
  await T.cptree(`${dir}/a`, `${dir}/b`);
  assertEquals([survey(`${dir}/a`), survey(`${dir}/b`)], [source, source]);
  assertEquals(Deno.statSync(`${dir}/b/p`).ino, Deno.statSync(`${dir}/b/q`).ino);
});

test("a user overwrites another's writable file, and replaces a read-only one of their own", async (dir) => {
  const theirs = ["cp", "output", "tree/linked", "tree/alone"];
  plant(dir, Object.fromEntries(theirs.map((name) => [`theirs/${name}`, "the old text"])));
  plant(dir, { "home/t/linked": "new", "home/t/alone": "new", "home/u/linked": "old", "home/u/alone": "old" });
  plant(dir, { "theirs/locked/alone": "old", "home/group": "old" });
  await sh(
    dir,
    `cd theirs; chmod 777 . tree locked; chmod 666 ${theirs.join(" ")}; ln cp 1; ln output 2; ln tree/linked 3`,
  );
  await sh(
    dir,
    "chmod 444 home/u/*; ln home/u/linked home/twin; ln -s ../theirs/group home/link; cp home/group theirs",
  );
  await sh(dir, "chown 65534:7 theirs/group; chmod 664 theirs/group");
  const { stdout, stderr } = await scriptAsUser(
    dir,
    `await T.cp("t/alone", "../theirs/cp"); await T.writeTextFile("../theirs/output", "new");
    await T.cptree("t", "../theirs/tree"); await T.cptree("t", "u"); await T.writeTextFile("link", "new");
    await T.cptree("t", "../theirs/locked").catch((error) => T.echo(error.name));
    await T.touch("../theirs/cp").catch((error) => T.echo(error.message.includes("only for its owner")));`,
  );
  assertEquals([stderr, stdout], ["", "PermissionDenied\ntrue\n"]);
  const paths = ["theirs/1", "theirs/2", "theirs/3", "theirs/tree/alone", "home/twin", "home/u/alone", "theirs/group"];
  assertEquals(paths.map((path) => read(`${dir}/${path}`)), paths.map(() => "new"));
  const own = "65534:65534";
  assertEquals(await facts(dir, paths.join(" ")), [
    ...Array(3).fill("666 0:0 2"),
    "666 0:0 1",
    `444 ${own} 2`,
    `444 ${own} 1`,
    // The group could not be kept, and the new one may do only what everybody could.
    `644 ${own} 1`,
  ]);
  assertEquals(read(`${dir}/theirs/locked/alone`), "old");
}, AS_ROOT);

test("a file that is a mount point is overwritten, and keeps its mode", async (dir) => {
  plant(dir, { "t/f": "from the tree", "u/f": "", outer: "the old text" });
  await sh(dir, "chmod 600 outer");
  const code =
    `for (const write of [() => T.cp("t/f", "u/f"), () => T.writeTextFile("u/f", "x"), () => T.cptree("t", "u")]) {
    await write(); T.echo(await T.readTextFile("outer")); }`;
  const around = `unshare -rm sh -c 'mount --bind outer u/f && "$@"' sh "$@"`;
  assertEquals(await printed(dir, code, { around }), "from the tree\nx\nfrom the tree\n");
  assertEquals([modeOf(`${dir}/outer`), names(`${dir}/u`)], [0o600, ["f"]]);
}, { ignore: !canMount });

test("a full disk leaves a file with hard links whole", async (dir) => {
  plant(dir, { "t/f": "x".repeat(300_000) });
  const code = `await T.output("small/f", "old"); Deno.linkSync("small/f", "small/g");
    await T.cptree("t", "small").catch((error) => T.echo(error.message.includes("no space")));
    T.echo(await T.readTextFile("small/g"));`;
  assertEquals(await printed(dir, code, { around: ON_SMALL_DISK }), "true\nold\n\n");
}, { ignore: !canMount });

test("inode numbers above 2^53 do not make different files one", async (dir) => {
  const mount =
    `mkdir lower upper m && mount -t tmpfs none lower && mount -t tmpfs none upper && mkdir upper/u upper/w &&
    cp -a seed/. lower && mount -t overlay o -o lowerdir=lower,upperdir=upper/u,workdir=upper/w,xino=on m &&
    mkdir again && mount --bind m again`;
  plant(dir, { "seed/t/a": "A", "seed/t/b": "B", "seed/d/e/f": "F", "seed/x": "X", "seed/y": "Y", "seed/z": "Z" });
  await sh(dir, "cd seed/t; ln a a2; ln b b2");
  const code = `
    T.echo(Number.isSafeInteger((await T.stat("m/x")).ino));
    await T.cp("m/x", "m/x").catch((error) => T.echo(error.message.includes("same file")));
    await T.cp("m/x", "m/y"); await T.mv("m/x", "m/z"); await T.cptreeL("m/d", "copy"); await T.mv("m/t", "moved");
    await T.output("m/one", "1"); Deno.linkSync("m/one", "m/two"); await T.mv("m/one", "m/two").catch(() => T.echo("linked"));
    await T.mv("m/d/e/f", "again/d/e/f").catch(() => {}); T.echo(await T.readTextFile("m/d/e/f"));
    console.log(await T.readTextFile("m/y"), await T.readTextFile("m/z"), await T.testpath("m/x"));`;
  const around = `unshare -m sh -c '${mount} || { echo unable; exit; }; "$@"' sh "$@"`;
  const output = await printed(dir, code, { around });
  if (output === "unable\n") return console.log("skipped: no overlayfs with xino here");
  assertEquals(output, "false\ntrue\nlinked\nF\nX X false\n");
  assertEquals([survey(`${dir}/moved`), survey(`${dir}/copy`)], [{ a: "A", a2: "A", b: "B", b2: "B" }, { "e/f": "F" }]);
}, { ignore: !canMount || AS_ROOT.ignore });

test("a link to /dev/stdout is the stream, and not the file behind it", async (dir) => {
  plant(dir, {
    f: "copied\n",
    "app.log": { link: "/dev/stdout" },
    chain: { link: "app.log" },
    fds: { link: "/dev/fd" },
  });
  plant(dir, { third: { link: "/dev/fd/3" } });
  const code = `T.echo("first"); await T.output("app.log", "written"); await T.cp("f", "chain");
    await T.output("chain", "through", { atomic: false }); await T.cp("f", "/dev/stdout");
    if (Deno.args[0]) await T.output("fds/1", "numbered"), await T.output("third", "more");
    T.echo("last");`;
  const common = "old\nfirst\nwritten\ncopied\nthrough\ncopied\n";
  const around = `echo old | tee out >three; "$@" >>out 3>>three`;
  await printed(dir, code, { around, args: ["all"] });
  assertEquals([read(`${dir}/out`), read(`${dir}/three`)], [`${common}numbered\nlast\n`, "old\nmore\n"]);
  await printed(dir, code, { around, flags: ["-R=.", "-W=."] });
  assertEquals(read(`${dir}/out`), `${common}last\n`);
});

test("a draft is never more open than the file that it replaces", async (dir) => {
  plant(dir, { "t/f": new Uint8Array(5 << 20).fill(1), "u/f": "old" });
  await sh(dir, "chmod 644 t/f; chmod 600 u/f");
  // Every draft is renamed in the end, and a copy by the kernel has its source's mode from the start.
  const code = `
    const modes = new Set();
    const look = () => { for (const { name } of Deno.readDirSync("u")) modes.add(Deno.statSync("u/" + name).mode & 0o777); };
    for (const name of ["renameSync", "chmodSync", "chownSync"]) {
      const real = Deno[name];
      Deno[name] = (...args) => (look(), real(...args));
    }
    await T.cp("t/f", "u/f"); await T.Bytes.output("u/f", T.Bytes.input("t/f")); await T.cptree("t", "u");
    T.echo([...modes].map((mode) => mode.toString(8)).join());`;
  assertEquals([await printed(dir, code), Deno.statSync(`${dir}/u/f`).size], ["600\n", 5 << 20]);
});

test("a file that is made private during the write stays so", async (dir) => {
  plant(dir, { f: "old" });
  await T.output(`${dir}/f`, T.select(["new"]).map((line) => (Deno.chmodSync(`${dir}/f`, 0o600), line)));
  assertEquals([read(`${dir}/f`), modeOf(`${dir}/f`)], ["new\n", 0o600]);
});

/** In the kernel's format: the owner and user 7 may read and write, and the group and the others nothing. */
const ACL = new Uint8Array(Int32Array.of(2, 0x60001, -1, 0x60002, 7, 4, -1, 0x60010, -1, 0x20, -1).buffer);

/** Reads a file's ACL of a kind, after setting it if one is given. */
function acl(path, kind, value) {
  const parameters = ["buffer", "buffer", "buffer", "usize", "i32"];
  const libc = Deno.dlopen("libc.so.6", {
    setxattr: { parameters, result: "i32" },
    getxattr: { parameters: parameters.slice(0, 4), result: "isize" },
  });
  const [file, name, room] = [encode(`${path}\0`), encode(`system.posix_acl_${kind}\0`), new Uint8Array(256)];
  if (value) libc.symbols.setxattr(file, name, value, BigInt(value.length), 0);
  const size = Number(libc.symbols.getxattr(file, name, room, 256n));
  libc.close();
  return size < 0 ? undefined : room.slice(0, size);
}

test("a replacement has the ACL of the old file, and none from its folder", async (dir) => {
  plant(dir, { "t/listed": "new", "t/plain": "new", "u/listed": "old", "u/plain": "old" });
  await sh(dir, "chmod 666 t/*; chmod 660 u/plain");
  if (!acl(`${dir}/u/listed`, "access", ACL)) return console.log("skipped: no ACLs here");
  acl(`${dir}/u`, "default", ACL);
  const each = (write) => () => Promise.all(["listed", "plain"].map((name) => write(`${dir}/u/${name}`)));
  const writes = [
    each((path) => T.output(path, "new")),
    each((path) => T.inplace("new", "newer", path)),
    each((path) => T.cp(`${dir}/t/plain`, path)),
    () => T.cptree(`${dir}/t`, `${dir}/u`),
  ];
  for (const write of writes) {
    await write();
    assertEquals([acl(`${dir}/u/listed`, "access"), acl(`${dir}/u/plain`, "access")], [ACL, undefined]);
  }
  // Where the C library cannot be loaded, the write still succeeds.
  await printed(dir, `Deno.dlopen = () => { throw new Error(); }; await T.output("u/plain", "last");`);
  assertEquals([read(`${dir}/u/plain`), modeOf(`${dir}/u/plain`)], ["last\n", 0o660]);
}, { ignore: Deno.build.os !== "linux" });

test("a copy keeps the holes of a sparse file", async (dir) => {
  await sh(dir, "mkdir t; printf a >t/f; truncate -s 5000001 t/f; printf b >>t/f; truncate -s 9M t/f; echo old >old");
  await sh(dir, "chmod 751 t/f; echo old >linked; ln linked twin");
  for (const name of ["new", "old", "linked"]) await T.cp(`${dir}/t/f`, `${dir}/${name}`);
  await T.cptree(`${dir}/t`, `${dir}/u`);
  for (const name of ["new", "old", "twin", "u/f"]) {
    await sh(dir, `cmp t/f ${name}`);
    assert(Deno.statSync(`${dir}/${name}`).blocks <= Deno.statSync(`${dir}/t/f`).blocks + 64, name);
  }
  assertEquals([modeOf(`${dir}/new`), modeOf(`${dir}/u/f`)], [0o751, 0o751]);
});

test("a new folder keeps the set-group-id bit that it inherits", async (dir) => {
  plant(dir, { "t/sub/f": "", "shared/": "" });
  await sh(dir, "chmod 750 t t/sub; chmod 2775 shared");
  await T.cptree(`${dir}/t`, `${dir}/shared/t`);
  assertEquals([modeOf(`${dir}/shared/t`), modeOf(`${dir}/shared/t/sub`)], [0o2750, 0o2750]);
});

test("another's writable file is overwritten where it cannot be renamed over", async (dir) => {
  const theirs = ["shared/cp", "shared/output", "shared/times", "locked/f"];
  plant(dir, { "home/t/f": "new", ...Object.fromEntries(theirs.map((path) => [path, "the old text"])) });
  await sh(dir, `chmod 1777 shared; chmod 666 ${theirs.join(" ")}`);
  const { stdout, stderr } = await scriptAsUser(
    dir,
    `await T.cp("t/f", "../shared/cp"); await T.writeTextFile("../shared/output", "new");
    await T.cptree("t", "../locked");
    await T.cp("t/f", "../shared/times", { preserveTimestamps: true }).catch((error) => T.echo(error.message));`,
  );
  assert(stdout.endsWith("it was copied, but only its owner can set its times\n"), stdout + stderr);
  assertEquals(survey(`${dir}/shared`), { cp: "new", output: "new", times: "new" });
  assertEquals(survey(`${dir}/locked`), { f: "new" });
  assertEquals(await facts(dir, theirs.join(" ")), Array(4).fill("666 0:0 1"));
}, AS_ROOT);

test("the folders of a copy that failed have their modes, which a second try keeps", async (dir) => {
  plant(dir, { "a/sub/f": "" });
  await sh(dir, "chmod 755 a; chmod 750 a/sub");
  const filter = (path) => !path.endsWith("/f") || Promise.reject(new Error("not now"));
  await fails(T.cptree(`${dir}/a`, `${dir}/b`, { filter }), "not now");
  await T.cptree(`${dir}/a`, `${dir}/b`);
  assertEquals([modeOf(`${dir}/b`), modeOf(`${dir}/b/sub`)], [0o755, 0o750]);
});

test("a write creates the file that a dangling link leads to, whatever the flags", async (dir) => {
  const code = `await T.touch("a"); await T.append("b", ["b"]);
    await T.output("c", ["c"]); await T.output("d", ["d"], { atomic: false });`;
  plant(dir, Object.fromEntries([..."abcd"].map((name) => [name, { link: `real/${name}` }])));
  for (const flags of [["--allow-all"], ["--allow-read=.", "--allow-write=."]]) {
    await sh(dir, "rm -rf real; mkdir real");
    await printed(dir, code, { flags });
    assertEquals(survey(`${dir}/real`), { a: "", b: "b\n", c: "c\n", d: "d\n" });
  }
});
