// Packing and unpacking, of a real node_modules and of one large file.

import * as T from "@terrapin/shell";
import { run } from "../contenders/run.js";

/** Together they have over 10,000 files, and depend on nothing that could change. */
const PACKAGES = [
  "date-fns@3.6.0",
  "rxjs@7.8.1",
  "tslib@2.6.2",
  "lodash@4.17.21",
  "core-js@3.37.1",
  "typescript@5.9.3",
];

/** The programs that each format is compared with, and the most that packing and unpacking may take beside them. */
const FORMATS = {
  "tar.gz": {
    pack: 'mkdir out && tar -czf out/a.tar.gz -C "$1" .',
    unpack: 'mkdir out && tar -xzf "$1" -C out',
    content: "tar -xzOf out/a.tar.gz",
    targets: { pack: 1, unpack: 2 },
  },
  "zip": {
    pack: 'mkdir out && cd "$1" && zip -qr "$OLDPWD/out/a.zip" .',
    unpack: 'unzip -q "$1" -d out',
    content: "unzip -p out/a.zip",
    targets: { pack: 1.5, unpack: 2.5 },
  },
};
const SUBJECTS = { "modules": "node_modules", "one-file": "1 GB" };

/** Installs the packages, and at a small scale keeps only some of the files. */
async function installModules(path, scaled) {
  await T.$`npm install --silent --prefix ${path} --ignore-scripts --no-audit --no-fund --no-bin-links ${PACKAGES}`;
  const files = (await T.lstree(path).filter(T.testfile).toArray()).sort();
  for (const file of files.slice(scaled(files.length))) await T.rm(file);
}

function folderWith(needs) {
  return { needs, make: (path) => T.$`mkdir ${path}`.then(() => T.$`ln ${needs} ${path}`) };
}

export const RECIPES = {
  "modules": { make: installModules },
  "one-file": folderWith("1gb.bin"),
  "one-small-log": folderWith("small.log"),
  "one-big-log": folderWith("big.log"),
};
for (const needs of Object.keys(RECIPES)) {
  RECIPES[`${needs}.tar.gz`] = { needs, make: (path) => T.$`tar -czf ${path} -C ${needs} .` };
  RECIPES[`${needs}.zip`] = { needs, make: (path) => T.$`zip -qr ../${path} .`.with({ cwd: needs }) };
}

export const JOBS = Object.entries(FORMATS).flatMap(([ending, { pack, unpack, content, targets }]) =>
  Object.entries(SUBJECTS).flatMap(([input, subject]) => {
    const growth = (suffix) => input === "one-file" ? [`one-small-log${suffix}`, `one-big-log${suffix}`] : undefined;
    return [{
      title: `pack ${subject} to .${ending}`,
      task: `pack.${ending}`,
      input,
      growth: growth(""),
      isNew: true,
      gnu: pack,
      answer: `${content} | wc -c`,
      compare: [{ against: "GNU", atMost: targets.pack }],
    }, {
      title: `unpack ${subject} from .${ending}`,
      task: "unpack",
      input: `${input}.${ending}`,
      growth: growth(`.${ending}`),
      isNew: true,
      gnu: unpack,
      answer: "find out -type f -print0 | LC_ALL=C sort -z | xargs -0 cat | cksum",
      compare: [{ against: "GNU", atMost: targets.unpack }],
    }];
  })
);

const packTo = (name) => (folder) => T.mkdir("out").then(() => T.pack(folder, `out/${name}`));

export const TASKS = {
  "pack.tar.gz": packTo("a.tar.gz"),
  "pack.zip": packTo("a.zip"),
  "unpack": (archive) => T.unpack(archive, "out"),
};

if (import.meta.main) await run(TASKS);
