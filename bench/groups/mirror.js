// Mirroring a tree, against rsync.

import * as T from "@terrapin/shell";
import { run } from "../contenders/run.js";

/** The packages of a real project, with some 20,000 files. */
const PACKAGES = [
  "date-fns@4.1.0",
  "core-js@3.39.0",
  "rxjs@7.8.1",
  "lodash@4.17.21",
  "ramda@0.30.1",
  "es-abstract@1.23.5",
];

/** Makes a folder with a `source` and its finished `mirror`. At a small scale it takes only the first packages. */
async function installed(path, scaled) {
  const packages = PACKAGES.slice(0, scaled(PACKAGES.length));
  await T.$`npm install --silent --ignore-scripts --no-audit --prefix ${path}/source ${packages}`;
  await T.$`rsync -a ${path}/source/ ${path}/mirror`;
}

export const RECIPES = { "mirrored-packages": { make: installed } };

const INSTALLED = { input: "mirrored-packages", isNew: true };

export const JOBS = [
  {
    title: "mirror, nothing changed",
    task: "mirrorAgain",
    ...INSTALLED,
    gnu: 'rsync -a --delete --out-format=%n "$1/source/" "$1/mirror" | wc -l',
    compare: [{ against: "GNU", atMost: 2.5 }],
  },
  {
    title: "mirror, the first time",
    task: "mirror",
    ...INSTALLED,
    gnu: 'rsync -a "$1/source/" out',
    answer: "find out -type f -printf '%p %m %s %Ts\\n' | LC_ALL=C sort | cksum",
    compare: [{ against: "GNU" }],
  },
];

export const TASKS = {
  async mirrorAgain(dir) {
    const { copied, removed } = await T.mirror(`${dir}/source`, `${dir}/mirror`, { delete: true });
    return copied.length + removed.length;
  },
  mirror: (dir) => T.mirror(`${dir}/source`, "out"),
};

if (import.meta.main) await run(TASKS);
