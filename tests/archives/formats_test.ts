// Archives that other programs make, and what those programs make of ours.

import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  chunked,
  fails,
  fc,
  holds,
  isBefore,
  modeOf,
  names,
  plant,
  read,
  sh,
  survey,
  test,
} from "../support.ts";
import { described, plantSample, python } from "./samples.ts";

const ENDINGS = ["tar", "tar.gz", "tgz", "zip", ...isBefore("2.6.9") ? [] : ["tar.zst"]];

test("unpack reads what GNU tar, Info-ZIP and Python make, by its content", async (dir) => {
  await plantSample(`${dir}/src`);
  await sh(
    dir,
    `export LC_ALL=C.UTF-8; mkdir in; cd src
    tar --format=gnu -V label -czf ../in/gnu .; tar --format=pax -cf ../in/pax *
    ${isBefore("2.6.9") ? "" : "tar --zstd -cf ../in/zstd ."}
    zip -qry - . >../in/zip; zip -qry -fd ../in/descriptors.zip .; zip -qry -fz ../in/64.zip .; zip -qry0 ../in/0.zip .
    (echo '#!/bin/sh'; cat ../in/zip) >../in/program`,
  );
  await python(dir, `with tarfile.open("in/python", "w:gz") as archive: archive.add("src", ".")`);
  for (const name of names(`${dir}/in`)) {
    await T.unpack(`${dir}/in/${name}`, `${dir}/out/${name}`);
    assertEquals(described(`${dir}/out/${name}`), described(`${dir}/src`), name);
  }
});

test("GNU tar, Info-ZIP and Python read what pack makes", async (dir) => {
  await plantSample(`${dir}/src`);
  for (const ending of ENDINGS) {
    await T.pack(`${dir}/src`, `${dir}/a.${ending}`);
    const command = ending === "zip" ? "unzip -q ../a.zip" : `tar -xpf ../a.${ending}`;
    await sh(dir, `mkdir ${ending}; cd ${ending}; LC_ALL=C.UTF-8 ${command}`);
    assertEquals(described(`${dir}/${ending}`), described(`${dir}/src`), ending);
  }
  await python(
    dir,
    `
    with tarfile.open("a.tgz") as archive:
        archive.extraction_filter = lambda member, path: member
        archive.extractall("python")
        names = archive.getnames()
    with zipfile.ZipFile("a.zip") as archive:
        assert archive.testzip() is None
        assert [name.rstrip("/") for name in archive.namelist()] == names`,
  );
  assertEquals(described(`${dir}/python`), described(`${dir}/src`));
});

test("files of several megabytes pass both ways", async (dir) => {
  await sh(dir, "mkdir src; head -c 1048577 /dev/urandom >src/random; seq 300000 >src/text; zip -qrj other.zip src");
  for (const name of ["a.tgz", "a.zip", "other.zip"]) {
    if (name !== "other.zip") await T.pack(`${dir}/src`, `${dir}/${name}`);
    await T.unpack(`${dir}/${name}`, `${dir}/out/${name}`);
    await sh(dir, `diff -r src out/${name}`);
  }
  await sh(dir, "unzip -tq a.zip && tar -dzf a.tgz -C src");
});

test("unpack reads ustar, the oldest tar, git's archives and hard links", async (dir) => {
  const files = { [`${"p".repeat(80)}/${"q".repeat(80)}`]: "split", "one": "same", "two": "same" };
  plant(`${dir}/src`, files);
  await sh(
    `${dir}/src`,
    `ln -f one two; tar --format=ustar -cf ../ustar *; tar --format=v7 -cf ../v7 one two one
    git init -q; git add .; git -c user.name=a -c user.email=a@example.com commit -qm a
    git archive --prefix=v1/ -o ../git.tgz HEAD; git archive --prefix=v1/ -o ../git.zip HEAD; rm -rf .git`,
  );
  for (const name of ["ustar", "git.tgz", "git.zip"]) {
    await T.unpack(`${dir}/${name}`, `${dir}/out/${name}`, { strip: name === "ustar" ? 0 : 1 });
    assertEquals(survey(`${dir}/out/${name}`), survey(`${dir}/src`), name);
  }
  await T.unpack(`${dir}/v7`, `${dir}/old`);
  await T.pack(`${dir}/old`, `${dir}/ours.tar`, { prefix: "top" });
  await T.unpack(`${dir}/ours.tar`, `${dir}/again`, { strip: 1 });
  await sh(dir, "tar -xf ours.tar");
  for (const folder of ["old", "top", "again"]) {
    assertEquals([read(`${dir}/${folder}/two`), Deno.statSync(`${dir}/${folder}/one`).nlink], ["same", 2]);
  }
});

test("unpack takes missing folder entries, repeated names, backslashes, CP437 and deflate64", async (dir) => {
  await python(
    dir,
    `
    entries = [("package/lib/a.js", "first"), ("/package//./b", "b"), ("package/lib/a.js", "second")]
    tar("npm.tgz", *entries)
    zip("a.whl", *entries)
    tar("kinds.tar", link("a", "x"), ("a", "file"), ("b", "file"), link("b", "a"), hard("c", "b"), ("d", "x"), folder("d"))
    dos = {"create_system": 0, "external_attr": 0x400020}
    zip("windows.zip", ("dir\\\\", "", dos), ("dir\\\\sub\\\\cafX.txt", "x", dos))
    patch("windows.zip", b"cafX", b"caf\\x82")
    # Without a match of the greatest length, deflate is valid deflate64 too.
    zip("deflate64.zip", ("a", "text " * 20, {"compress_type": 8}))
    patch("deflate64.zip", b"\\x14\\0\\0\\0\\x08\\0", b"\\x15\\0\\0\\0\\x09\\0")
    tar("none.tar")
    zip("none.zip")`,
  );
  const unpacked = async (
    name,
  ) => (await T.unpack(`${dir}/${name}`, `${dir}/out/${name}`), survey(`${dir}/out/${name}`));
  for (const name of ["npm.tgz", "a.whl"]) {
    assertEquals(await unpacked(name), { "package/lib/a.js": "second", "package/b": "b" });
  }
  assertEquals(await unpacked("kinds.tar"), { "a": "file", "b": { link: "a" }, "c": { link: "a" }, "d/": "" });
  assertEquals(await unpacked("windows.zip"), { "dir/sub/café.txt": "x" });
  assertEquals(modeOf(`${dir}/out/windows.zip/dir/sub/café.txt`), modeOf(`${dir}/a.whl`));
  assertEquals(await unpacked("deflate64.zip"), { a: "text ".repeat(20) });
  assertEquals([await unpacked("none.tar"), await unpacked("none.zip")], [{}, {}]);
});

test("a tar archive may be a stream, however that is cut, and the error for xz or bzip2 shows how", async (dir) => {
  await plantSample(`${dir}/src`);
  await sh(dir, "tar -cf a.tar -C src .; gzip -k a.tar; xz -0k a.tar; bzip2 -k a.tar; zip -qr a.zip src/bin");
  for (const [program, name] of [["xz", "a.tar.xz"], ["bzip2", "a.tar.bz2"]]) {
    await fails(T.unpack(`${dir}/${name}`, `${dir}/out`), `unpack($\`${program} -dc \${"${dir}/${name}"}\`, folder)`);
    await T.unpack(T.$`${program} -dc ${`${dir}/${name}`}`, `${dir}/${program}`);
    assertEquals(described(`${dir}/${program}`), described(`${dir}/src`));
  }
  let runs = 0;
  await holds([fc.constantFrom("a.tar", "a.tar.gz"), fc.array(fc.nat(), { minLength: 5 })], async (name, cuts) => {
    const bytes = Deno.readFileSync(`${dir}/${name}`);
    await T.unpack(ReadableStream.from(chunked(bytes, [1, 300, ...cuts])), `${dir}/${++runs}`);
    assertEquals(described(`${dir}/${runs}`), described(`${dir}/src`));
  }, 10);
  await fails(T.unpack(T.Bytes.input(`${dir}/a.zip`), `${dir}/out`), "save it as a plain file");
  const error = await fails(T.unpack(T.$`sh -c ${`cat ${dir}/a.tar; exit 3`}`, `${dir}/out`));
  assert(error instanceof T.ProcFailed && !names(dir).includes("out"));
});

const name = fc.oneof(
  fc.constantFrom("a", "b", " ", "-x", "a\\b", "\ufffd", "\ufeffa", "c:", "a\nb", "..."),
  fc.string({ unit: "grapheme", minLength: 1, maxLength: 8 }).filter((it) => !/[/\0]|^\.\.?$/.test(it)),
  fc.integer({ min: 95, max: 160 }).map((length) => "n".repeat(length)),
);
const entries = fc.array(fc.record({
  path: fc.array(name, { minLength: 1, maxLength: 3 }).map((it) => it.join("/")),
  kind: fc.constantFrom("file", "file", "folder", "link"),
  size: fc.constantFrom(0, 1, 511, 512, 513, 70_000),
  mode: fc.nat(0o777),
  time: fc.integer({ min: 400_000_000, max: 2_000_000_000 }),
}));

test("any tree comes back from any format as it was", async (dir) => {
  let runs = 0;
  await holds([entries, fc.constantFrom(...ENDINGS), fc.boolean()], async (entries, ending, hasPrefix) => {
    const src = `${dir}/${++runs}`;
    Deno.mkdirSync(src);
    for (const [i, { path, kind, size, mode, time }] of entries.entries()) {
      const whole = `${src}/${path}${i}`;
      Deno.mkdirSync(kind === "folder" ? whole : whole.replace(/[^/]*$/, ""), { recursive: true });
      if (kind === "link") Deno.symlinkSync(path, whole);
      if (kind === "file") Deno.writeFileSync(whole, new Uint8Array(size).map((_, at) => at * time >> 8));
      if (kind === "link") continue;
      Deno.chmodSync(whole, mode | (kind === "file" ? 0o400 : 0o700));
      Deno.utimeSync(whole, time, time);
    }
    await T.pack(src, `${src}.${ending}`, hasPrefix ? { prefix: "./x/y/" } : {});
    await T.unpack(`${src}.${ending}`, `${src}.out`, { strip: hasPrefix ? 2 : 0 });
    assertEquals(described(`${src}.out`), described(src));
  }, Number(Deno.env.get("ARCHIVE_RUNS") ?? 30));
});
