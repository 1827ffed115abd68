// Makes each call of the disk fail in turn, during the work and during the undoing. For a long run, set FAULT_RUNS and
// UNDO_SEED.

import * as T from "@terrapin/shell";
import { disk } from "../../disk/mod.ts";
import { inScope, presentScope } from "../../host/mod.ts";
import { grow, perform, programs, said, trees } from "../scopes/programs.ts";
import { assert, assertEquals, fc, names, ONCE, sh, SOURCE_ONLY, test } from "../support.ts";
import { elsewhere, restoreByHand, stateOf, TWO_FILE_SYSTEMS } from "./support.ts";

const randomRuns = Number(Deno.env.get("FAULT_RUNS") ?? 0);
const seed = Number(Deno.env.get("UNDO_SEED") ?? 20260101);
const options = { ignore: SOURCE_ONLY.ignore || ONCE.ignore };

const TREE = [
  ["file", "a", "one\n", 0o644],
  ["file", "b/a", "one\r\ntwo\r\n", 0o600],
  ["file", "b/b", "two", 0o755],
  ["hard link", "b/c", ""],
  ["link", "c", "a"],
];
const PROGRAMS = [
  [["append", "a"], ["chmod", 0o600, "c"], ["output", "b/b", { atomic: false }]],
  [["writeTextFile", "b/a", "new"], ["mv", "b", "d", {}], ["rmtree", "d", {}]],
];

const NEVER_FAILING = ["may", "forPeeking", "claim", "aclOf", "folderForTemporary"];
const FILE_CALLS = ["readSync", "writeSync", "truncateSync", "seekSync", "statSync"];

/** A disk over another, whose calls and those of its open files fail if `fails` says so. */
function faulty(real, fails) {
  const failing = (call) => (...given) => {
    if (fails()) throw Object.assign(new Error("Input/output error (os error 5)"), { code: "EIO" });
    return call(...given);
  };
  const withFaults = (file) => {
    for (const name of FILE_CALLS) file[name] = failing(file[name].bind(file));
    return file;
  };
  const calls = Object.keys(real).filter((name) => !NEVER_FAILING.includes(name));
  const faults = Object.fromEntries(calls.map((name) => [name, failing(real[name])]));
  const later = (name) => (...given) => Promise.try(faults[name], ...given);
  const result = {
    ...real,
    ...faults,
    open: (...given) => withFaults(faults.open(...given)),
    openAsync: (...given) => later("openAsync")(...given).then(withFaults),
    copyFile: later("copyFile"),
    removeTree: later("removeTree"),
    forPeeking: () => result,
  };
  return result;
}

const contentsOf = (state) => Object.values(state).flatMap(({ content }) => content ?? []);

/** Runs a program with one call failing, or all from that one on, and gives whether it got so far. */
async function survives(dir, keepIn, tree, program, failingCall, isLasting) {
  const cwd = grow(dir, tree);
  const before = stateOf(dir);
  let [calls, error] = [0];
  const beneath = faulty(disk(), () => isLasting ? ++calls >= failingCall : ++calls === failingCall);
  const work = async () => {
    for (const step of program) await perform(step);
    throw new Error("planned");
  };
  const lines = await said(() =>
    T.within({ cwd }, () => inScope({ ...presentScope(), disk: beneath }, () => T.transaction(work, { keepIn })))
      .catch((thrown) => error = thrown)
  );
  // An edit that fails while it takes its lock leaves the file, since another process may hold that.
  for (const path of Object.keys(stateOf(dir))) {
    if (/\.terrapin-\d+\.lock$/.test(path)) Deno.removeSync(`${dir}/${path}`);
  }
  // A temporary that cannot be removed is warned of, as it is without a transaction.
  for (const [, path] of lines.join("\n").matchAll(/the temporary "(.*)" is left behind/g)) {
    if (!error.message.includes("could not restore")) await T.rmtree(path, { force: true });
  }
  const where = `call ${failingCall}${isLasting ? " on" : ""}: ${lines.join("\n")}`;
  const [folder] = names(keepIn).map((name) => `${keepIn}/${name}`);
  if (error.message.includes("could not restore")) {
    assert(error.message.includes(folder), where);
    const survivors = [...contentsOf(stateOf(dir)), ...contentsOf(stateOf(folder))];
    for (const content of contentsOf(before)) assert(survivors.some((text) => text.startsWith(content)), where);
    // A disk that has stopped working cannot be told which lines are done.
    if (!isLasting) {
      await restoreByHand(folder);
      const isCopied = Deno.statSync(keepIn).dev !== Deno.statSync(dir).dev;
      const mayBeParted = (path) => isCopied && before[path]?.nlink > 1;
      assertEquals(outline(stateOf(dir), mayBeParted), outline(before, mayBeParted), where);
    }
  } else if (lines.some((line) => line.includes("back as a copy"))) {
    assertEquals(Object.keys(stateOf(dir)), Object.keys(before), where);
  } else assertEquals(stateOf(dir), before, where);
  for (const path of [dir, ...names(keepIn).map((name) => `${keepIn}/${name}`)]) {
    Deno.removeSync(path, { recursive: true });
  }
  return calls >= failingCall;
}

/** By hand, a file that was kept as a copy comes back apart from its hard links, and misses what is undone on those. */
function outline(state, mayBeParted) {
  // Nor does the list tell of temporaries, which are left over.
  const entries = Object.entries(state).filter(([path]) => !/terrapin-[0-9a-f]{16}/.test(path));
  return entries.map(([path, { content, link, mode }]) => mayBeParted(path) ? path : [path, content, link, mode]);
}

async function failInTurn(scratch, keepIn) {
  const check = async (tree, program, lasting) => {
    let call = 1;
    while (await survives(`${scratch}/run`, keepIn, tree, program, call, lasting)) call++;
    return call;
  };
  for (const program of PROGRAMS) assert(await check(TREE, program, false) > 30);
  const short = programs.map((program) => program.slice(0, 8));
  const samples = randomRuns
    ? await fc.sample(fc.tuple(trees, short, fc.boolean()), { seed, numRuns: randomRuns })
    : [];
  for (const sample of [[TREE, PROGRAMS[1], true], ...samples]) {
    await check(...sample).catch((cause) =>
      Promise.reject(new Error(JSON.stringify(sample).replace(/(one ){9,}/g, "one …"), { cause }))
    );
  }
}

test("whichever call fails, every byte is back or in the folder that the error names", async (scratch) => {
  await sh(scratch, "mkdir keep");
  await failInTurn(scratch, `${scratch}/keep`);
}, options);

test("so it is with keepIn on another file system", async (scratch) => {
  using other = elsewhere();
  await failInTurn(scratch, other.path);
}, { ignore: options.ignore || TWO_FILE_SYSTEMS.ignore });
