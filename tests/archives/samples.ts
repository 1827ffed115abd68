// Archives for the tests, made by other programs, and a way to compare the trees that come out of them.

import * as T from "@terrapin/shell";
import { assertEquals, fails, finish, plant, sh, start } from "../support.ts";

export const LONG = `${"d".repeat(90)}/${"é".repeat(70)}/${"n".repeat(150)}`;
export const TIME = new Date("2021-03-04T05:06:08Z");

/** Makes a tree with one of everything that all formats keep. */
export async function plantSample(dir) {
  plant(dir, {
    "a.txt": "text\n".repeat(300),
    "empty": "",
    "bin/tool": "#!/bin/sh\n",
    "hollow/": "",
    "locked/private": "secret",
    "naïve 日本.txt": "ü",
    [LONG]: "long",
    "near": { link: "bin/tool" },
    "far": { link: LONG },
  });
  await sh(
    dir,
    `chmod 775 bin/tool; chmod 600 locked/private; chmod 555 locked; find . -exec touch -hd @${TIME / 1000} {} +`,
  );
}

/** Each entry beneath a folder, with its mode, its content, and unless told otherwise its time in seconds. */
export function described(dir, { times = true } = {}, prefix = "") {
  return Object.fromEntries([...Deno.readDirSync(dir)].flatMap(({ name }) => {
    const path = `${dir}/${name}`;
    const { isSymlink, isDirectory, mode, mtime } = Deno.lstatSync(path);
    if (isSymlink) return [[prefix + name, `-> ${Deno.readLinkSync(path)}`]];
    const status = `${mode.toString(8)} ${times ? Math.floor(mtime / 1000) : ""}`;
    if (!isDirectory) return [[prefix + name, `${status} ${Deno.readFileSync(path).toBase64()}`]];
    return [[prefix + name, status], ...Object.entries(described(path, { times }, `${prefix}${name}/`))];
  }));
}

const HELPERS = `
import io, struct, tarfile, warnings, zipfile
from tarfile import SYMTYPE, LNKTYPE, DIRTYPE, CHRTYPE, FIFOTYPE
warnings.simplefilter("ignore")
def tar(path, *entries, format=tarfile.PAX_FORMAT, **options):
    with tarfile.open(path, "w", format=format, **options) as archive:
        for name, content, *rest in entries:
            info = tarfile.TarInfo(name)
            if isinstance(content, str): info.size = len(content)
            else: info.type = content
            for key, value in (rest[0] if rest else {}).items(): setattr(info, key, value)
            archive.addfile(info, io.BytesIO(content.encode()) if isinstance(content, str) else None)
def link(name, target): return (name, SYMTYPE, {"linkname": target})
def hard(name, target): return (name, LNKTYPE, {"linkname": target})
def folder(name): return (name, DIRTYPE, {"mode": 0o755})
def zip(path, *entries):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content, *rest in entries:
            info = zipfile.ZipInfo(name)
            for key, value in (rest[0] if rest else {}).items(): setattr(info, key, value)
            archive.writestr(info, content)
def patch(path, old, new):
    data = open(path, "rb").read()
    assert old in data
    open(path, "wb").write(data.replace(old, new))
`;

/** Runs Python in a folder, with short ways to make archives. */
export async function python(dir, code) {
  const indent = /^ */.exec(code.replace(/^\n/, ""))[0];
  const program = HELPERS + code.replaceAll(`\n${indent}`, "\n");
  const { code: status, stderr } = await finish(start("python3", ["-"], { cwd: dir }), program);
  assertEquals(status, 0, stderr);
}

/** Asserts that an archive is refused with these words, and that nothing in `dir` changes, for a new folder or an old. */
export async function refused(dir, archive, words, options = {}) {
  plant(dir, { "old/kept": "kept" });
  const before = described(dir);
  let error;
  for (const folder of ["old", "new/deeper"]) {
    error = await fails(T.unpack(`${dir}/${archive}`, `${dir}/${folder}`, options), archive, words);
  }
  assertEquals(described(dir), before, archive);
  return error;
}
