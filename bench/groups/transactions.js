// What a transaction costs, on one file system.

import * as T from "@terrapin/shell";
import { run } from "../contenders/run.js";

const PLANNED = new Error("planned");

const committing = (work) => (input) => T.transaction(() => work(input), { keepIn: "." });

/** Does the work in a transaction that then fails, and gives what the work gave. */
const undoing = (work) => async (input) => {
  let answer;
  await committing(async () => {
    answer = await work(input);
    throw PLANNED;
  })().catch((error) => error === PLANNED || Promise.reject(error));
  return answer;
};

/** Changes every file, whether or not an earlier round has. */
function edit(dir) {
  const flip = (digit) => digit === "0" ? "1" : "0";
  return T.glob(`${dir}/**/*.json`).filter((path) => T.inplace(/[01]/, flip, path)).count();
}

/** Undoes the work, and gives 1 if the path is then the same file as before, with the same size. */
const restoring = (work) => async (path) => {
  const before = await T.stat(path);
  await undoing(work)(path);
  const after = await T.stat(path);
  return Number(after.ino === before.ino && after.size === before.size);
};

export const JOBS = [
  {
    title: "transaction, editing 5,000 files",
    task: "editCommitted",
    input: "manifests",
    growth: ["manifests", "many-manifests"],
    compare: [{ against: "no transaction", own: { task: "edit" }, atMost: 1.5 }],
  },
  {
    // Undoing takes no longer than doing if the two together take at most twice as long.
    title: "transaction, editing 5,000 files and undoing that",
    task: "editUndone",
    input: "manifests",
    compare: [{ against: "not undoing it", own: { task: "editCommitted" }, atMost: 2 }],
  },
  {
    title: "transaction, removing 100,000 files and undoing that",
    task: "removeUndone",
    input: "tree",
    expects: () => "1",
    compare: [{ against: "a tenth of them", own: { task: "removeUndone", input: "tree/0" }, atMost: 1.2 }],
  },
  {
    title: "transaction, appending to 1 GB and undoing that",
    task: "appendUndone",
    input: "1gb.bin",
    expects: () => "1",
    compare: [{ against: "to one line", own: { task: "appendUndone", input: "line.log" }, atMost: 1.2 }],
  },
  {
    // Of this one, it is the memory that must be alike.
    title: "transaction, overwriting 150 MB in place and undoing that",
    task: "overwriteUndone",
    input: "overwritten.log",
    expects: () => "1",
    compare: [{ against: "one line", own: { task: "overwriteUndone", input: "line.log" } }],
  },
].map((job) => ({ ...job, isNew: true }));

export const TASKS = {
  edit,
  editCommitted: committing(edit),
  editUndone: undoing(edit),
  removeUndone: restoring(T.rmtree),
  appendUndone: restoring((log) => T.append(log, ["one more line"])),
  overwriteUndone: restoring((log) => T.output(log, ["new"], { atomic: false })),
};

function manifests(folders) {
  return {
    make(path, scaled) {
      for (let folder = 0; folder < scaled(folders); folder++) {
        Deno.mkdirSync(`${path}/package${folder}`, { recursive: true });
        for (let file = 0; file < 20; file++) {
          Deno.writeTextFileSync(`${path}/package${folder}/${file}.json`, `{ "version": 0 }\n`);
        }
      }
    },
  };
}

export const RECIPES = {
  "manifests": manifests(250),
  "many-manifests": manifests(2500),
  "line.log": { make: (path) => T.output(path, ["one line"]) },
  "overwritten.log": { needs: "big.log", make: (path) => T.cp("big.log", path) },
};

if (import.meta.main) await run(TASKS);
