// A script that ends inside a transaction.

import {
  assert,
  assertEquals,
  assertStringIncludes,
  finish,
  idsIn,
  isAlive,
  names,
  ONCE,
  plant,
  script,
  scriptArguments,
  sh,
  start,
  survey,
  test,
} from "../support.ts";
import { elsewhere, folders, keptFolder, restoreByHand, stateOf, TWO_FILE_SYSTEMS } from "./support.ts";

const FILES = { "a": "one\n", "log": "first\n", "dir/b": "two\n" };
const CHANGED = { "a": "1\n", "log": "first\nmore\n", "new": "" };

/** A script that changes the files in a transaction, and then runs more code in it. */
function changing(then, keepIn = "../keep") {
  return `T.cd("work");
    await T.transaction(async () => {
      await T.inplace("one", "1", "a");
      await T.append("log", ["more"]);
      await T.rmtree("dir");
      await T.touch("new");
      ${then}
    }, { keepIn: "${keepIn}" });`;
}

/** Code that signals the script, and blocks for long enough that the thread which takes signals has had its turn. */
const signalling = (signal) =>
  `Deno.kill(Deno.pid, "${signal}"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);`;

const ENDINGS = [
  ["exit(1)", "T.exit(1)", 1, FILES],
  ["exit(0)", "await T.transaction(async () => (await T.rm('new'), await T.touch('new'), T.exit(0)))", 0, CHANGED],
  ["an uncaught error", "setTimeout(() => { throw new Error('stray'); }); await T.sleep(60)", 1, FILES],
  ["a signal during synchronous work", signalling("SIGTERM"), 143, FILES],
];

for (const [name, code, status, files] of ENDINGS) {
  test(`${name} ${files === FILES ? "undoes" : "keeps"} the changes, and removes the kept folder`, async (dir) => {
    const [work, keep] = folders(dir);
    plant(work, FILES);
    const result = await script(dir, changing(code));
    assertEquals([result.code, survey(work), names(keep)], [status, files, []], result.stderr);
    assertEquals(result.stderr.includes("transaction undone: 4 paths restored"), files === FILES);
  });
}

for (const signal of ["SIGINT", "SIGTERM"]) {
  test(`${signal} undoes the changes once the children have stopped`, async (dir) => {
    const [work, keep] = folders(dir);
    plant(work, FILES);
    // As it stops, the child must still see the changed file.
    const child = `trap 'sleep 0.05; cat a >../seen; exit' TERM INT; echo $$ >../pid; while :; do sleep 0.01; done`;
    const running = start(Deno.execPath(), scriptArguments(dir, changing(`await T.shell(${JSON.stringify(child)})`)), {
      cwd: dir,
    });
    const [pid] = await idsIn(`${dir}/pid`);
    running.kill(signal);
    const result = await finish(running);
    assertEquals([result.signal, survey(work), names(keep), isAlive(pid)], [signal, FILES, [], false], result.stderr);
    assertEquals(survey(dir).seen, "1\n");
  }, signal === "SIGINT" ? ONCE : {});
}

for (const [name, ending] of [["a signal", signalling("SIGINT")], ["an error", "throw 1"], ["exit", "T.exit(2)"]]) {
  test(`Ctrl-C during the undoing after ${name} loses nothing`, async (dir) => {
    const [work, keep] = folders(dir);
    plant(work, FILES);
    // Each old version that is moved back is preceded by a Ctrl-C, and by time for that to arrive.
    const interrupting = `const { renameSync } = Deno;
      Deno.renameSync = (...paths) => {
        ${signalling("SIGINT")}
        console.log("interrupted");
        renameSync(...paths);
      };
      ${ending}`;
    const { code, stdout, stderr } = await script(dir, changing(interrupting));
    assertEquals([stdout, survey(work), names(keep)], ["interrupted\n".repeat(2), FILES, []], stderr);
    assert(code !== 0);
  }, name === "a signal" ? {} : ONCE);
}

async function killAndRestore(dir, keepIn) {
  const [work] = folders(dir);
  plant(work, { ...FILES, "it's\na $(name)": "odd", "over": "old\n", "from/x": "x", "link": { link: "a" } });
  await sh(work, "chmod 2750 from && chmod 640 over");
  const before = stateOf(work);
  const more = `await T.rm("it's\\na $(name)");
    await T.output("over", ["new"], { atomic: false });
    await T.chmod(0o700, "from");
    await T.mv("from", "to");
    await T.writeTextFile("to/x", "changed");
    await T.symlink("log", "link", { force: true });
    await T.mktree("dir/again");
    Deno.kill(Deno.pid, "SIGKILL");`;
  assertEquals((await script(dir, changing(more, keepIn))).signal, "SIGKILL");
  assertStringIncludes(survey(keptFolder(keepIn)).list, `kept 1 ${work}/a\n`);
  assertEquals([await restoreByHand(keptFolder(keepIn)), stateOf(work)], ["", before]);
}

test("after SIGKILL, the manual's lines restore everything", (dir) => killAndRestore(dir, `${dir}/keep`), ONCE);

test("so they do from another file system", async (dir) => {
  using other = elsewhere();
  await killAndRestore(dir, other.path);
}, { ignore: ONCE.ignore || TWO_FILE_SYSTEMS.ignore });
