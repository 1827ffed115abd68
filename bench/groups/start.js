// Starting a script.

import * as T from "@terrapin/shell";
import { CHECKSUM, run } from "../contenders/run.js";

const { $, glob, grep, input, output } = T;

/** Does a little of everything once, so that first uses count. */
async function short(dir) {
  const paths = (await glob(`${dir}/package0/**/*.txt`).toArray()).sort().slice(0, 10);
  await using scratch = await T.mktempdir();
  await T.cp(paths[0], `${scratch.path}/copy`);
  const first = await $`sort ${scratch.path}/copy`.pipe($`head -1`).text();
  await output("out", T.cat([first], T.select(paths).flatMap((path) => input(path).pipe(grep("ERROR")))));
  await $`true`;
}

export const JOBS = [
  {
    title: "import",
    task: "nothing",
    isLatency: true,
    peers: true,
    close: true,
    compare: [{ against: "dax", atMost: 0.65 }],
  },
  { title: "a short script", task: "short", input: "files", answer: CHECKSUM, isLatency: true },
];

export const TASKS = {
  short,
};

if (import.meta.main) await run(TASKS);
