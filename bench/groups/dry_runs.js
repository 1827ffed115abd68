// What a dry run costs.

import * as T from "@terrapin/shell";
import { run } from "../contenders/run.js";

const { Bytes, glob } = T;

const dryly = (work) => (input) => T.within({ dryRun: true }, () => work(input));

/** Copies a tree, and edits one file in a hundred. */
async function scaffold(template) {
  await T.cptree(template, "out");
  return await glob("out/**/module*[05]/file7.txt").filter((path) => T.inplace("NAME", "demo", path)).count();
}

async function copyAndMove(file) {
  await T.cp(file, "out");
  await T.mv("out", "moved");
  return Number(await T.testfile("moved") && !await T.testfile("out"));
}

async function writeMegabytes(count) {
  const block = new Uint8Array(1e6).fill(200);
  await Bytes.output("out", T.select(Array(Number(count)).fill(block)));
}

/** Fills a folder with this many files of 32 MB, so that none is past the limit by itself. */
async function writeFiles(count) {
  const block = new Uint8Array(32e6).fill(200);
  await T.mkdir("out");
  for (let i = 0; i < Number(count); i++) await Bytes.output(`out/${i}`, block);
  return await T.ls("out").count();
}

async function change(count) {
  await T.mkdir("out");
  for (let i = 0; i < Number(count); i++) {
    await T.writeTextFile(`out/${i}`, "one\n");
    await T.append("out/log", `made ${i}`);
  }
  return await T.input("out/log").count();
}

export const JOBS = [
  {
    title: "dry run, cptree of 100,000 files and 1,000 edits",
    task: "dryScaffold",
    input: "template",
    compare: [{ against: "the real run", own: { task: "scaffold" }, atMost: 1 }],
  },
  {
    title: "dry run, cp and mv of 40 GB",
    task: "dryCopyAndMove",
    input: "40gb.bin",
    expects: () => "1",
    compare: [{ against: "of one byte", own: { task: "dryCopyAndMove", input: "byte.bin" } }],
  },
  {
    title: "dry run, writing 2 GB",
    task: "dryWriteFiles",
    input: 63,
    expects: (count) => count,
    compare: [{ against: "to one file", own: { task: "dryWriteMegabytes", input: 2000, differs: true } }],
  },
  {
    title: "dry run, 40,000 changes",
    task: "dryChange",
    input: 20_000,
    expects: (count) => count,
    compare: [{ against: "a tenth of them", own: { task: "dryChange", input: 2000, differs: true }, atMost: 11 }],
  },
].map((job) => ({ ...job, isNew: true }));

export const TASKS = {
  scaffold,
  dryScaffold: dryly(scaffold),
  dryCopyAndMove: dryly(copyAndMove),
  dryWriteMegabytes: dryly(writeMegabytes),
  dryWriteFiles: dryly(writeFiles),
  dryChange: dryly(change),
};

export const RECIPES = {
  "template": {
    make(path, scaled) {
      for (let folder = 0; folder < scaled(5000); folder++) {
        const dir = `${path}/package${Math.floor(folder / 500)}/module${folder}`;
        Deno.mkdirSync(dir, { recursive: true });
        for (let file = 0; file < 20; file++) {
          Deno.writeTextFileSync(`${dir}/file${file}.txt`, "name: NAME\n".repeat(20));
        }
      }
    },
  },
  "40gb.bin": { make: (path) => T.$`truncate -s 40G ${path}` },
  "byte.bin": { make: (path) => T.writeTextFile(path, "x") },
};

if (import.meta.main) await run(TASKS);
