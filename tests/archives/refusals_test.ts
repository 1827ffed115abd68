// Archives that are damaged, too large or hostile, and the destination that has to survive them.

import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  canMount,
  fails,
  fc,
  holds,
  modeOf,
  names,
  ON_SMALL_DISK,
  ONCE,
  plant,
  printed,
  read,
  script,
  sh,
  survey,
  test,
} from "../support.ts";
import { described, python, refused } from "./samples.ts";

test("what is no archive, or cannot be unpacked, is refused with its cause", async (dir) => {
  plant(dir, { "page.tgz": "\n<!DOCTYPE html><title>404</title>", "empty.zip": "", "text.tar": "text\n".repeat(200) });
  await sh(
    dir,
    `gzip -k text.tar; zip -qP word secret.zip text.tar; zip -qZ bzip2 method.zip text.tar; tar -cf one.tar text.tar
    cat one.tar one.tar >twice.tar; truncate -s 1M holes; tar -Scf gnu.tar holes; tar --format=pax -Scf pax.tar holes
    tar -czg snapshot -f incremental.tgz --files-from /dev/null "$(mktemp -d -p .)"; rm holes`,
  );
  await python(
    dir,
    `
    tar("device.tar", ("a", "a"), ("null", CHRTYPE))
    tar("fifo.tar", ("fifo", FIFOTYPE))
    tar("latin.tar", ("café", "x"), format=tarfile.GNU_FORMAT, encoding="latin-1")
    tar("target.tar", link("a", "caf\\udce9"))
    tar("mark.tar", ("\\ufeffa", "x"), format=tarfile.GNU_FORMAT)
    tar("nul.tar", ("a", "x", {"pax_headers": {"path": "a\\0b"}}))
    tar("deep.tar", ("a/" * 3000 + "a", "x"))
    tar("huge.tar", ("a", "x", {"pax_headers": {"comment": "x" * 1100000}}))
    tar("record.tar", ("é", "x"))
    patch("record.tar", b"11 path", b"2x2x2x2")
    tar("slash.tar", ("a/", "content"), ("b", "b"), format=tarfile.GNU_FORMAT)
    zip("flagged.zip", ("é", "x"))
    patch("flagged.zip", "é".encode(), b"\\xe9\\xe9")
    with zipfile.ZipFile("shared.zip", "w") as archive:
        archive.writestr("a", "x" * 1000)
        archive.filelist *= 3
    zip("bomb.zip", ("a", "x" * 70000, {"compress_type": 8}))
    patch("bomb.zip", struct.pack("<I", 70000), struct.pack("<I", 10))
    zip("large_bomb.zip", ("a", "x" * 3000000, {"compress_type": 8}))
    patch("large_bomb.zip", struct.pack("<I", 3000000), struct.pack("<I", 2000000))`,
  );
  const causes = {
    "missing.tar": "no such file",
    "page.tgz": "error page",
    "empty.zip": "it is empty",
    "text.tar": "not a tar or zip archive",
    "text.tar.gz": "holds no tar archive",
    "secret.zip": "encrypted",
    "method.zip": "compressed with bzip2",
    "twice.tar": "other data follows",
    "gnu.tar": "sparse",
    "pax.tar": "sparse",
    "incremental.tgz": 'its type ("D")',
    "device.tar": 'at "null": it is a FIFO, socket or device',
    "fifo.tar": "FIFO",
    "latin.tar": "not valid UTF-8",
    "target.tar": "not valid UTF-8",
    "mark.tar": "byte order mark",
    "nul.tar": "NUL",
    "deep.tar": "too long",
    "huge.tar": "more than 1 MiB",
    "record.tar": "damaged",
    "slash.tar": "damaged",
    "flagged.zip": "not valid UTF-8",
    "shared.zip": "larger than itself",
    "bomb.zip": "damaged",
    "large_bomb.zip": "damaged",
  };
  for (const [archive, cause] of Object.entries(causes)) {
    plant(`${dir}/${archive}.d`, { "old/": "" });
    if (archive !== "missing.tar") Deno.renameSync(`${dir}/${archive}`, `${dir}/${archive}.d/${archive}`);
    await refused(`${dir}/${archive}.d`, archive, cause);
  }
  await T.unpack(`${dir}/device.tar.d/device.tar`, `${dir}/out`, { filter: (path) => path !== "null" });
  assertEquals(survey(`${dir}/out`), { a: "a" });
});

test("an archive that is cut anywhere is refused, and a changed byte never changes content in silence", async (dir) => {
  await sh(
    dir,
    "mkdir src; seq 400 >src/a; echo b >src/b; cd src; tar -b1 -cf ../a.tar a b; zip -q ../a.zip a b; gzip -k ../a.tar",
  );
  const place = fc.oneof(fc.nat(), fc.nat(9).map((block) => block * 512), fc.integer({ min: -9, max: -1 }));
  let runs = 0;
  await holds([fc.constantFrom("a.tar", "a.tar.gz", "a.zip"), place, fc.boolean()], async (name, place, cuts) => {
    const bytes = Deno.readFileSync(`${dir}/${name}`);
    const at = (place + bytes.length) % bytes.length;
    // A plain tar archive has checksums only for its headers.
    if (!cuts) bytes[name === "a.tar" ? at % 512 : at] ^= 0x10;
    const folder = `${dir}/${++runs}`;
    Deno.mkdirSync(folder);
    Deno.writeFileSync(`${folder}/${name}`, cuts ? bytes.subarray(0, at) : bytes);
    const error = await T.unpack(`${folder}/${name}`, `${folder}/out`).catch((error) => error);
    if (error) assertEquals([error.message.includes(name), names(folder)], [true, [name]]);
    else assertEquals([cuts, survey(`${folder}/out`)], [false, survey(`${dir}/src`)]);
  }, Number(Deno.env.get("ARCHIVE_RUNS") ?? 120));
});

test("no archive reaches outside its folder, whatever the order of its entries", async (dir) => {
  plant(dir, { "outside/file": "untouched" });
  await python(
    dir,
    `
    out = "${dir}/outside"
    tar("dots.tar", ("a", "a"), ("x/../../outside/file", "bad"))
    zip("dots.zip", ("..\\\\outside\\\\file", "bad"))
    tar("through.tar", link("l", out), ("l/file", "bad"))
    tar("reversed.tar", ("l/file", "bad"), link("l", out))
    tar("replaced.tar", link("l", out), folder("l"), ("l/file", "bad"))
    tar("twin.tar", link("l", out), hard("m", "l"), ("m/file", "bad"))
    zip("through.zip", ("l", out, {"external_attr": 0o120777 << 16}), ("l/file", "bad"))
    tar("hard.tar", hard("h", out + "/file"))
    tar("hard_dots.tar", hard("h", "../outside/file"))
    tar("hard_through.tar", link("l", out), hard("h", "l/file"))
    tar("hard_old.tar", hard("h", "kept"))
    tar("harmless.tar", link("l", out + "/file"), ("l", "new"), (out + "/file", "new"))`,
  );
  for (const name of ["dots.tar", "dots.zip", "hard_dots.tar"]) await refused(dir, name, '".."');
  await refused(dir, "dots.tar", '".."', { strip: 3, filter: () => false });
  for (const name of ["through.tar", "reversed.tar", "replaced.tar", "twin.tar", "through.zip"]) {
    await refused(dir, name, "beyond");
  }
  for (const name of ["hard.tar", "hard_through.tar", "hard_old.tar"]) await refused(dir, name, "not an earlier file");
  await T.unpack(`${dir}/harmless.tar`, `${dir}/out`);
  assertEquals(survey(`${dir}/out`), { l: "new", [`${dir.slice(1)}/outside/file`]: "new" });
  assertEquals(survey(`${dir}/outside`), { file: "untouched" });
});

test("the destination's links are replaced or refused, and never written through", async (dir) => {
  plant(dir, {
    "outside/a": "a",
    "outside/b": "b",
    "out/soft": { link: "../outside/a" },
    "out/dir": { link: "../outside" },
  });
  Deno.linkSync(`${dir}/outside/b`, `${dir}/out/hard`);
  await python(
    dir,
    `tar("files.tar", ("soft", "new"), ("hard", "new")); tar("beyond.tar", ("first", "x"), ("dir/a", "bad"))`,
  );
  const before = described(dir);
  await fails(T.unpack(`${dir}/beyond.tar`, `${dir}/out`), 'at "dir"', "has a link there");
  assertEquals(described(dir), before);
  await T.unpack(`${dir}/files.tar`, `${dir}/out`);
  assertEquals(survey(`${dir}/out`), { soft: "new", hard: "new", dir: { link: "../outside" } });
  assertEquals(survey(`${dir}/outside`), { a: "a", b: "b" });
});

test("no owner and no set-id bit is set", async (dir) => {
  await python(
    dir,
    `
    tar("a.tar", (".", DIRTYPE, {"mode": 0o2750}), ("d", DIRTYPE, {"mode": 0o3777}), ("f", "x", {"mode": 0o6755, "uid": 1234}))
    zip("a.zip", ("d/", "", {"external_attr": 0o43777 << 16}), ("f", "x", {"external_attr": 0o106755 << 16}))`,
  );
  for (const out of ["tar", "zip"]) {
    await T.unpack(`${dir}/a.${out}`, `${dir}/${out}`);
    assertEquals([modeOf(`${dir}/${out}/d`), modeOf(`${dir}/${out}/f`)], [0o1777, 0o755]);
    assertEquals(Deno.statSync(`${dir}/${out}/f`).uid, Deno.uid());
  }
  assertEquals(modeOf(`${dir}/tar`), 0o750);
});

test("the limits refuse an archive by the sizes that it declares", async (dir) => {
  await python(
    dir,
    `
    for make, name in (tar, "a.tar"), (zip, "a.zip"): make(name, ("a", "x" * 60), ("b", "x" * 40))
    zipfile.ZIP_FILECOUNT_LIMIT = 0
    zip("many.zip", ("a", "x"))
    patch("many.zip", struct.pack("<2Q", 1, 1), struct.pack("<2Q", 5000001, 5000001))
    patch("many.zip", b"PK\\5\\6\\0\\0\\0\\0\\1\\0\\1\\0", b"PK\\5\\6\\0\\0\\0\\0" + b"\\xff" * 4)
    info = tarfile.TarInfo("vast"); info.size = 2 ** 36 + 1
    open("vast.tar", "wb").write(info.tobuf(tarfile.GNU_FORMAT))`,
  );
  for (const name of ["a.tar", "a.zip"]) {
    assert(await refused(dir, name, "maxBytes (99 bytes)", { maxBytes: 99 }) instanceof RangeError);
    await T.unpack(`${dir}/${name}`, `${dir}/out`, { maxBytes: 100 });
  }
  await refused(dir, "many.zip", "5 million entries", { maxBytes: 100 });
  await refused(dir, "vast.tar", `maxBytes (${2 ** 36} bytes)`);
});

test("Ctrl-C leaves the destination as it was", async (dir) => {
  plant(dir, { "src/a": "new", "src/b": "new", "old/a": "old" });
  await T.pack(`${dir}/src`, `${dir}/a.tar`);
  const before = described(`${dir}/old`);
  const { signal } = await script(
    dir,
    `let waiting = 0;
    const filter = (path) => path === "a" || (++waiting === 2 && Deno.kill(Deno.pid, "SIGINT"), T.sleep(60));
    await Promise.all(["old", "new/deeper"].map((folder) => T.unpack("a.tar", folder, { filter })));`,
  );
  assertEquals([signal, described(`${dir}/old`), names(dir).includes("new")], ["SIGINT", before, false]);
});

test("a full disk leaves the destination as it was, and one mounted within it can be merged into", async (dir) => {
  await sh(
    dir,
    "mkdir -p src/small; echo new >src/a; echo new >src/small/a; tar -cf fits.tar -C src .; seq 300000 >src/small/big",
  );
  const output = await printed(
    dir,
    `await T.pack("src", "big.zip"); await T.writeTextFile("small/a", "old");
    const show = async (error) => console.log(/no space/.test(error), [...Deno.readDirSync("small")].length, await T.testfile("a"), await T.readTextFile("small/a"));
    await T.unpack("big.zip", "small").catch(show);
    await T.unpack("big.zip", ".").catch(show);
    await T.pack("src", "small/a.zip").catch(show);
    await T.unpack("fits.tar", ".").then(show);`,
    { around: ON_SMALL_DISK },
  );
  assertEquals(output, `${"true 1 false old\n".repeat(3)}false 1 true new\n\n`);
  assertEquals(read(`${dir}/a`), "new\n");
}, { ignore: !canMount || ONCE.ignore });
