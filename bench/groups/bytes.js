// Compressing and copying.

import * as T from "@terrapin/shell";
import { CHECKSUM, run } from "../contenders/run.js";

const { Bytes } = T;

export const JOBS = [
  {
    title: "gzip",
    task: "gzip",
    input: "small.log",
    growth: ["small.log", "big.log"],
    gnu: 'gzip -6 <"$1" >out',
    answer: "gzip -d <out | cksum",
    compare: [{ against: "GNU" }, { against: "plain" }],
  },
  { title: "gunzip", task: "gunzip", input: "big.gz", growth: ["big.gz", "huge.gz"], compare: [{ against: "plain" }] },
  {
    title: "copy 1 GB",
    task: "copy",
    input: "1gb.bin",
    growth: ["big.log", "huge.log"],
    gnu: 'cat "$1" >out',
    answer: CHECKSUM,
    compare: [{ against: "GNU" }],
  },
];

export const TASKS = {
  gzip: (log) => Bytes.output("out", Bytes.input(log).pipe(Bytes.compress())),
  gunzip: (archive) => Bytes.input(archive).pipe(Bytes.decompress()).reduce((size, chunk) => size + chunk.length, 0),
  copy: (file) => Bytes.output("out", Bytes.input(file)),
};

if (import.meta.main) await run(TASKS);
