// pack and unpack in a dry run, a rehearsal and a transaction.

import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assert, assertEquals, fails, names, ONCE, plant, sh, survey, test } from "../support.ts";
import { said, seenFromInside } from "../scopes/programs.ts";
import { described, plantSample } from "./samples.ts";

const dry = (cwd, work) => said(() => T.within({ cwd, dryRun: true }, work));

test("a dry run sees what the real run makes, and changes nothing", async (dir) => {
  await plantSample(`${dir}/src`);
  plant(dir, { "old/a.txt": "old", "old/bin/other": "other", "bad/bin": "" });
  const run = async () => {
    for (const name of ["a.tgz", "a.zip"]) {
      await T.pack("src", name, { prefix: "v1" });
      for (const folder of ["old", `new/${name}`]) await T.unpack(name, folder, { strip: 1 });
    }
    const { message } = await fails(T.unpack("a.tgz", "bad", { strip: 1 }));
    return [message, ...await Promise.all(["old", "new", "bad"].map((name) => seenFromInside(`${dir}/${name}`)))];
  };
  const before = described(dir);
  let seen;
  await dry(dir, async () => seen = await run());
  assertEquals(described(dir), before);
  assertEquals(seen, await T.within({ cwd: dir }, run));
});

test("the printed commands do the same as the calls", async (dir) => {
  const filter = (path) => !/(skip|\[x\])$/.test(path);
  for (const side of ["ours", "theirs"]) {
    plant(`${dir}/${side}`, {
      "my src/d/a": "a",
      "my src/d/[x]": "",
      "my src/d/x": "x",
      "my src/skip/b": "b",
      "my src/l": { link: "./d" },
    });
  }
  const run = async () => {
    await T.pack("my src", "some.tgz", { filter, prefix: "v,1", reproducible: true });
    await T.pack("my src", "some.zip", { filter });
    await T.pack("my src", "all.zip");
    await T.pack("my src", "my src/all.tar", { prefix: "v2" });
    await T.unpack("some.tgz", "out/1");
    await T.unpack("some.zip", "out/2");
    await T.unpack("all.zip", "out/3", { filter });
    await T.unpack("my src/all.tar", "out/4", { filter, overwrite: false, strip: 1 });
    await T.unpack("some.tgz", "out/4", { strip: 2 });
  };
  const lines = await dry(`${dir}/theirs`, run);
  assertEquals(lines.length, 9);
  assertEquals(lines.at(-1), `tar -xpof ${dir}/theirs/some.tgz -C ${dir}/theirs/out/4 --strip-components=2`);
  // Tar would complain that the folder has changed when the archive appears in it.
  await sh(dir, ["set -e", ...lines.toSpliced(3, 0, 'touch "theirs/my src/all.tar"')].join("\n"));
  await T.within({ cwd: `${dir}/ours` }, run);
  assertEquals(survey(`${dir}/theirs/out`), survey(`${dir}/ours/out`));
});

test("what a dry run cannot know is reported, and leaves an unknown folder or archive", async (dir) => {
  const lines = await dry(dir, async () => {
    await T.mkdir("src");
    await T.Bytes.output("src/a.zip", T.$`zip -r - other`);
    await T.unpack("src/a.zip", "one");
    await T.unpack(T.$`xz -dc a.tar.xz`, "two");
    await T.pack("src", "b.tar");
    for (const path of ["one/file", "two/file", "b.tar"]) {
      assert(await fails(T.readTextFile(path)) instanceof T.DryRunStopped, path);
    }
  });
  assertEquals(lines.slice(2).map((line) => line.replaceAll(`${dir}/`, "").replace(`cd ${dir} && `, "")), [
    "mkdir -p one && unzip -qo src/a.zip -d one",
    "(xz -dc a.tar.xz) | ( mkdir -p two && tar -xpof - -C two )",
    "tar -cf b.tar -C src .",
  ]);
  assertEquals(names(dir), []);
});

test("past what a dry run holds, only the large file is unknown", async (dir) => {
  await sh(
    dir,
    "mkdir src; echo a >src/a; truncate -s 65M src/big; echo z >src/z; tar --sort=name --zstd -cf a.zst -C src .",
  );
  await dry(dir, async () => {
    await T.unpack("a.zst", "out");
    assertEquals([await T.readTextFile("out/a"), await T.readTextFile("out/z")], ["a\n", "z\n"]);
    await T.pack("src", "b.tar");
    for (const path of ["out/big", "b.tar"]) await fails(T.readTextFile(path), "at most 64 MiB");
  });
}, ONCE);

test("a rehearsal packs and unpacks with no disk", async (dir) => {
  const files = { "src/a": "a", "src/l": { link: "a" }, "out/a": "old" };
  for (const name of ["a.tgz", "a.zip"]) {
    const { files: after } = await T.within({ cwd: dir }, () =>
      rehearse({ files }, async () => {
        await T.pack("src", name);
        await T.unpack(name, "out");
        await T.rm(name);
      }));
    assertEquals(after, { ...files, "out/a": "a", "out/l": { link: "a" } });
  }
  assertEquals(names(dir), []);
});

test("a transaction that fails takes back what was packed and unpacked", async (dir) => {
  await plantSample(`${dir}/src`);
  plant(dir, { "old/a.txt": "old", "old/bin/tool": { link: "gone" }, "old/near": "old", "a.tgz": "old", "kept/": "" });
  const before = described(dir, { times: false });
  const work = async () => {
    await T.pack("src", "a.tgz");
    for (const folder of ["old", "new/deeper"]) await T.unpack("a.tgz", folder);
    assertEquals(survey(`${dir}/old`), survey(`${dir}/src`));
    throw new Error("later");
  };
  await said(() => fails(T.within({ cwd: dir }, () => T.transaction(work, { keepIn: "kept" })), "later"));
  assertEquals([described(dir, { times: false }), Deno.statSync(`${dir}/old/a.txt`).nlink], [before, 1]);
});
