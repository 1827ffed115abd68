// The options of pack and unpack, merging, and the permissions that they need.

import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  fails,
  FREEING_AT_ONCE,
  modeOf,
  names,
  ONCE,
  plant,
  PRINT_PEAK,
  printed,
  read,
  scriptAsUser,
  sh,
  survey,
  test,
} from "../support.ts";
import { listsBadNames } from "../prelude/bad_names.ts";
import { described, refused } from "./samples.ts";

test("unpack merges as cptree does, and finds every conflict first", async (dir) => {
  plant(dir, { "src/d/a": "new", "src/d/e/b": "new", "src/z": "new" });
  await sh(
    dir,
    "chmod 755 src/d/a; for to in out copy; do mkdir -p $to/d; echo old | tee $to/d/a >$to/d/c; chmod 600 $to/d/a; chmod 750 $to/d; done",
  );
  await T.pack(`${dir}/src`, `${dir}/a.tgz`);
  plant(dir, { "folder/z/": "", "file/d/e": "", "taken/z": "" });
  const before = described(dir);
  const unpack = (folder, options) => T.unpack(`${dir}/a.tgz`, `${dir}/${folder}`, options);
  assert(await fails(unpack("folder"), 'at "z"') instanceof Deno.errors.IsADirectory);
  assert(await fails(unpack("file"), 'at "d/e"') instanceof Deno.errors.NotADirectory);
  assert(await fails(unpack("taken", { overwrite: false }), 'at "z"') instanceof Deno.errors.AlreadyExists);
  await fails(unpack("taken/z"), "not a directory");
  assertEquals(described(dir), before);

  await unpack("out");
  await T.cptree(`${dir}/src`, `${dir}/copy`);
  assertEquals(described(`${dir}/out`, { times: false }), described(`${dir}/copy`, { times: false }));
  await unpack("folder/z", { overwrite: false });
  assertEquals(survey(`${dir}/folder/z`), survey(`${dir}/src`));
});

test("filter is asked once about each path, and a declined folder is left out whole", async (dir) => {
  plant(dir, { "src/keep/a": "a", "src/skip/b": "b" });
  const asked = [];
  const filter = (path) => Promise.resolve(asked.push(path) && !path.endsWith("skip"));
  await T.within({ cwd: dir }, async () => {
    await T.pack("src", "some.zip", { filter });
    assertEquals(asked.splice(0), ["src/keep", "src/keep/a", "src/skip"]);
    assertEquals(await sh(dir, "unzip -Z1 some.zip; tar -cf all.tar src/keep/a src/skip/b"), "keep/\nkeep/a\n");
    await T.unpack("all.tar", "out", { strip: 1, filter });
  });
  assertEquals([asked, survey(`${dir}/out`)], [["keep", "keep/a", "skip"], { "keep/a": "a" }]);
  const error = new SyntaxError("mine");
  const throwing = { filter: () => Promise.reject(error) };
  assert(await fails(T.unpack(`${dir}/all.tar`, `${dir}/none`, throwing)) === error);
  for (const ending of ["tgz", "zip"]) assert(await fails(T.pack(dir, `${dir}/none.${ending}`, throwing)) === error);
  await refused(dir, "all.tar", "nothing is left", { strip: 3 });
});

test("pack leaves out the archive itself, and keeps the old one if it fails", async (dir) => {
  plant(dir, { "a": "a" });
  for (const name of ["self.tar", "self.zip"]) {
    for (const _ of ["new", "replaced"]) await T.pack(dir, `${dir}/${name}`);
    assertEquals(await sh(dir, name === "self.tar" ? "tar -tf self.tar" : "unzip -Z1 self.zip"), "a\n");
    const before = Deno.readFileSync(`${dir}/${name}`);
    await sh(dir, "mkfifo fifo");
    await fails(T.pack(dir, `${dir}/${name}`), `at "${dir}/fifo"`, "FIFO");
    assertEquals([names(dir), Deno.readFileSync(`${dir}/${name}`)], [["a", "fifo", name], before]);
    await sh(dir, `rm fifo ${name}`);
  }
  await fails(T.pack(`${dir}/a`, `${dir}/a.tar`), "not a directory");
  assert(await fails(T.pack(`${dir}/none`, `${dir}/a.tar`)) instanceof Deno.errors.NotFound);
  await sh(dir, `ln -s "$(printf 'caf\\351')" link`);
  await fails(T.pack(dir, `${dir}/a.tar`), "not valid UTF-8");
  await sh(dir, `rm link; touch "$(printf 'caf\\351')"`);
  if (listsBadNames) await fails(T.pack(dir, `${dir}/a.tar`), "not valid UTF-8");
});

test("pack fails if a file grows or shrinks while it is read", async (dir) => {
  plant(dir, { "src/file": "" });
  const { readSync } = Deno.FsFile.prototype;
  for (const [size, changed] of [[10, 11], [10, 9], [0, 1], [1_100_000, 1_100_001], [1_100_000, 1_099_999]]) {
    for (const name of ["a.tar", "a.zip"]) {
      Deno.truncateSync(`${dir}/src/file`, size);
      Deno.FsFile.prototype.readSync = function (buffer) {
        Deno.truncateSync(`${dir}/src/file`, changed);
        return readSync.call(this, buffer);
      };
      await fails(T.pack(`${dir}/src`, `${dir}/${name}`), "src/file", "size changed")
        .finally(() => Deno.FsFile.prototype.readSync = readSync);
    }
  }
  assertEquals(names(dir), ["src"]);
});

test("with reproducible, the same content gives the same bytes, in any time zone", async (dir) => {
  plant(`${dir}/one`, { "a": "same", "b": "same", "d/x": "x", "l": { link: "a" } });
  await sh(
    dir,
    "chmod +x one/d/x; umask 077; mkdir -p two/d; cd two; ln -s a l; cp ../one/d/x d; printf same >b; ln b a; touch -d 2001-01-01 a",
  );
  const endings = ["tgz", "zip"];
  const code = `for (const ending of ${
    JSON.stringify(endings)
  }) await T.pack("two", "two." + ending, { reproducible: true });`;
  await printed(dir, code, { env: { TZ: "America/Los_Angeles" } });
  for (const ending of endings) {
    await T.pack(`${dir}/one`, `${dir}/one.${ending}`, { reproducible: true });
    assertEquals(Deno.readFileSync(`${dir}/one.${ending}`), Deno.readFileSync(`${dir}/two.${ending}`));
    await T.unpack(`${dir}/two.${ending}`, `${dir}/${ending}`);
    assertEquals([modeOf(`${dir}/${ending}/a`), modeOf(`${dir}/${ending}/d/x`)], [0o644, 0o755]);
  }
});

test("a wrong argument is a TypeError that says what to write", async (dir) => {
  const [archive, out] = [`${dir}/a.tar`, `${dir}/out`];
  const calls = [
    [() => T.pack(archive, dir), "the folder comes first"],
    [() => T.pack(dir, `${dir}/a.tar.xz`), ".tar.zst or .zip"],
    [() => T.pack(dir, archive, { prefix: "../x" }), "a relative path"],
    [() => T.pack(dir, archive, { exclude: [] }), "filter"],
    [() => T.unpack(archive, out, { stripComponents: 1 }), "{ strip: 1 }"],
    [() => T.unpack(archive, out, { strip: "1" }), "whole number"],
    [() => T.unpack(archive, out, { maxBytes: NaN }), "maxBytes"],
    [() => T.unpack(archive), "a path"],
    [() => T.unpack(["text"], out), "bytes"],
  ];
  for (const [call, words] of calls) assert(await fails(call, words) instanceof TypeError, words);
  assertEquals(names(dir), []);
});

test("each needs only its own paths, and unpack says what a link needs before it changes anything", async (dir) => {
  plant(dir, { "src/d/a": "a", "linked/a": "a", "linked/l": { link: "a" }, "packed/": "" });
  Deno.linkSync(`${dir}/src/d/a`, `${dir}/src/b`);
  await T.pack(`${dir}/linked`, `${dir}/linked.tar`);
  const written = "packed,tgz,new/zip,links";
  const output = await printed(
    dir,
    `for (const [name, folder] of [["packed/a.tgz", "tgz"], ["packed/a.zip", "new/zip"]]) {
      await T.pack("src", name);
      for (const _ of ["new", "merged"]) await T.unpack(name, folder);
    }
    await T.unpack("linked.tar", "links").catch((error) => console.log(error.name, error.message));`,
    { flags: [`--allow-read=src,linked.tar,${written}`, `--allow-write=${written}`] },
  );
  assert(/^NotCapable .*at "l": .*--allow-write with no list/.test(output), output);
  for (const folder of ["tgz", "new/zip"]) assertEquals(survey(`${dir}/${folder}`), survey(`${dir}/src`));
  assert(!names(dir).includes("links"));
});

test("a user can unpack read-only folders, twice, and a merge that fails halfway is taken back", async (dir) => {
  plant(`${dir}/home`, { "src/a": "new", "src/ro/deep/f": "new", "src/z/f": "new", "stuck/a": "old" });
  await sh(
    `${dir}/home`,
    "chmod 444 src/ro/deep/f; chmod 555 src/ro/deep src/ro src; tar -cf a.tar --sort=name -C src .",
  );
  const { stdout, stderr } = await scriptAsUser(
    dir,
    `for (const _ of ["new", "merged"]) await T.unpack("a.tar", "out");
    const { renameSync } = Deno;
    Deno.renameSync = (from, to) => to.endsWith("stuck/z") ? renameSync(from, "src/z") : renameSync(from, to);
    await T.unpack("a.tar", "stuck").catch((error) => console.log(/at "z"/.test(error)));`,
  );
  assertEquals([stdout, stderr], ["true\n", ""]);
  assertEquals(described(`${dir}/home/out`), described(`${dir}/home/src`));
  assertEquals([names(`${dir}/home/stuck`), read(`${dir}/home/stuck/a`)], [["a"], "old"]);
}, ONCE);

test("memory does not grow with the size of a file", async (dir) => {
  await sh(dir, "mkdir src; truncate -s 150M src/zeros");
  const code = `for (const name of ["a.zip", "a.tgz"]) await T.pack("src", name).then(() => T.unpack(name, "out"));`;
  const peak = Number(await printed(dir, code + PRINT_PEAK, { flags: FREEING_AT_ONCE }));
  assert(peak < 220 && Deno.statSync(`${dir}/out/zeros`).size === 150 << 20, `${peak} MB`);
}, ONCE);

test("archives can be unpacked into one folder side by side, and a later cd moves nothing", async (dir) => {
  plant(dir, { "a/bin/a": "a", "b/bin/b": "b", "elsewhere/": "" });
  const beforeCd = (call) =>
    T.within({ cwd: dir }, async () => {
      const calls = [call("a"), call("b")];
      await T.cd("elsewhere");
      await Promise.all(calls);
    });
  await beforeCd((name) => T.pack(name, `${name}.zip`));
  await beforeCd((name) => T.unpack(`${name}.zip`, "out"));
  assertEquals([survey(`${dir}/out`), names(`${dir}/elsewhere`)], [{ "bin/a": "a", "bin/b": "b" }, []]);
});
