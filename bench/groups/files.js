// Many small files.

import * as T from "@terrapin/shell";
import { ABSENT, RARE, repeat, run, SCOPE } from "../contenders/run.js";

const { glob, grep, input } = T;

const FILES = { input: "files", growth: ["files", "many-files"] };

async function fileOperations(times) {
  let read = 0;
  await repeat(times, async () => {
    await T.append("a", "x");
    await T.mv("a", "b");
    if (await T.testfile("b")) read += (await T.readTextFile("b")).length;
    await T.rm("b");
  });
  return read;
}

export const JOBS = [
  { title: "small files, glob + input + grep", task: "searchEach", ...FILES, compare: [{ against: "plain" }] },
  { title: "small files, grepFiles", task: "grepFiles", ...FILES, compare: [{ against: "plain" }] },
  { title: "small files, inplace with no match", task: "editNone", ...FILES, compare: [{ against: "plain" }] },
  {
    title: "small files, cptree",
    task: "cptree",
    ...FILES,
    answer: "find out -type f | LC_ALL=C sort | xargs cat | cksum",
    compare: [{ against: "plain" }],
  },
  {
    title: "walk",
    task: "walk",
    input: "tree",
    growth: ["tree/0", "tree"],
    peers: true,
    gnu: 'find "$1" -mindepth 1 | wc -l',
    compare: [{ against: "plain" }],
  },
  { title: "file operations", task: "fileOperations", input: 2000, growth: [2000, 20_000] },
  {
    title: "file operations, in a scope",
    task: "scopedFileOperations",
    input: 2000,
    compare: [{ against: "no scope", own: { task: "fileOperations" } }],
  },
];

export const TASKS = {
  searchEach: (dir) => glob(`${dir}/**/*.txt`).flatMap((path) => input(path).pipe(grep(RARE))).count(),
  grepFiles: (dir) => glob(`${dir}/**/*.txt`).pipe(T.grepFiles(RARE)).count(),
  editNone: (dir) => glob(`${dir}/**/*.txt`).filter(async (path) => !await T.inplace(ABSENT, "x", path)).count(),
  cptree: (dir) => T.cptree(dir, "out"),
  walk: (dir) => T.lstree(dir).count(),
  fileOperations,
  scopedFileOperations: (times) => T.within(SCOPE, () => fileOperations(times)),
};

if (import.meta.main) await run(TASKS);
