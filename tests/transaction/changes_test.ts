// What a transaction keeps, what it brings back, and what it leaves alone.

import * as T from "@terrapin/shell";
import { said } from "../scopes/programs.ts";
import {
  assert,
  assertEquals,
  assertMatch,
  encode,
  fails,
  modeOf,
  names,
  plant,
  read,
  sh,
  survey,
  test,
} from "../support.ts";
import { elsewhere, folders, keptFolder, stateOf, TWO_FILE_SYSTEMS, undone } from "./support.ts";

const FILES = { "a": "one\n", "log": "first\n", "dir/b": "two\n", "dir/sub/c": "three\n" };

/** A test with `FILES` in a working folder. `rollsBack` fails after its work, and asserts that nothing is left of that. */
function inFolder(name, body, options) {
  test(name, async (dir) => {
    const [cwd, keepIn] = folders(dir);
    plant(cwd, FILES);
    const rollsBack = async (work, keep = keepIn) => {
      const before = stateOf(cwd);
      const lines = await undone(cwd, keep, work);
      assertEquals([stateOf(cwd), names(keep)], [before, []], lines.join("\n"));
      return lines;
    };
    await T.within({ cwd }, () => body({ cwd, keepIn, rollsBack }));
  }, options);
}

const keptIn = (keepIn) => names(keptFolder(keepIn)).filter((name) => name !== "list");
const asideIn = (keepIn) => keptIn(keepIn).map((name) => read(`${keptFolder(keepIn)}/${name}`)).sort();

inFolder("a transaction that succeeds gives its result, says nothing and leaves no folder", async ({ cwd, keepIn }) => {
  const lines = await said(async () => {
    const work = async () => {
      await T.rmtree("dir");
      await T.inplace("one", "new", "a");
      assertEquals([modeOf(keptFolder(keepIn)), await T.ls(keepIn).toArray()], [0o700, []]);
      return await T.$`cat a`.text();
    };
    assertEquals(await T.transaction(work, { keepIn }), "new");
  });
  assertEquals([survey(cwd), names(keepIn), lines], [{ a: "new\n", log: "first\n" }, [], []]);
});

inFolder("wrong arguments are refused before the work runs", async ({ keepIn }) => {
  const work = () => assert(false);
  await fails(T.transaction({ keepIn }, work), TypeError, "transaction(() => work)");
  await fails(T.transaction(work, { keep: keepIn }), TypeError, "keepIn");
  await fails(T.transaction(work, { keepIn: 3 }), TypeError, "keepIn");
  await fails(T.transaction(work, { keepIn: "" }), "the path is empty");
  await fails(T.transaction(work, { keepIn: "missing" }), Deno.errors.NotFound, '"missing"');
});

inFolder("redirections are undone, and the line names the commands", async ({ rollsBack }) => {
  const lines = await rollsBack(async () => {
    await T.$.with({ stdout: { file: "a" } })`echo new`;
    await T.$.with({ stderr: { file: "log", append: true } })`sh -c ${"echo more >&2"}`;
    await T.$`echo made`.to("made");
    assertEquals(await T.readTextFile("log"), "first\nmore\n");
  });
  const commands = "`echo new`, `sh -c 'echo more >&2'`, `echo made`";
  assertEquals(lines, [`transaction undone: 3 paths restored; commands are not undone: ${commands}`]);
});

inFolder("what is moved or linked comes back with its inode and its whole time", async ({ cwd, rollsBack }) => {
  const exactly = () => sh(cwd, "stat -c '%i %y' a dir/b dir/sub");
  const before = await exactly();
  await rollsBack(async () => (await T.inplace("one", "1", "a"), await T.rmtree("dir")));
  assertEquals(await exactly(), before);
});

inFolder(
  "appending copies nothing, and a path is kept once however often it changes",
  async ({ keepIn, rollsBack }) => {
    await rollsBack(async () => {
      for (let i = 0; i < 20; i++) await T.append("log", [`line ${i}`]);
      assertEquals(keptIn(keepIn), []);
      for (let i = 0; i < 20; i++) {
        await T.writeTextFile("a", `${i}`);
        await T.touch("new");
        await T.rm("new");
      }
      assertEquals(asideIn(keepIn), ["one\n"]);
      assertEquals(read(`${keptFolder(keepIn)}/list`).match(/^ +\w+/gm).join(""), "  dated  length  kept  made");
    });
  },
);

inFolder("changes in place come out right under every name and in any order", async ({ cwd, rollsBack }) => {
  Deno.linkSync(`${cwd}/log`, `${cwd}/other`);
  await rollsBack(async () => {
    await T.append("log", ["more"]);
    await T.chmod(0o600, "other");
    await using file = await T.appendonly("log");
    await T.mv("log", "moved");
    await T.writeTextFile("other", "a text that is written in place");
    await file.write(encode("last"));
    await T.rm("other");
    await T.touch("moved");
  });
});

inFolder("paths survive cd, and the moving of their folders and links", async ({ cwd, rollsBack }) => {
  plant(cwd, { "dir/self": { link: "." } });
  await rollsBack(async () => {
    T.cd("dir");
    await T.rm("sub/c");
    await T.rm("self/self");
    await T.mv("sub", "../top");
    T.cd("../top");
    await T.writeTextFile("c", "new");
  });
});

inFolder("what a command put in the way, or wrote to a file, goes to the kept folder", async ({ cwd, keepIn }) => {
  const [line] = await undone(cwd, keepIn, async () => {
    await T.rm("a");
    await T.mktree("new/deep");
    await T.writeTextFile("made", "ours\n");
    await T.output("dir/b", ["in place"], { atomic: false });
    await T.append("log", ["ours"]);
    await sh(cwd, "echo way >a; echo inside >new/deep/x; for f in made dir/b log; do echo theirs >>$f; done");
    await T.append("made", ["ours again"]);
  });
  assertEquals(survey(cwd), FILES);
  const aside = ["in place\ntheirs\n", "inside\n", "ours\ntheirs\n", "ours\ntheirs\n", "way\n"];
  assertEquals(asideIn(keepIn), aside);
  assert(line.includes(`what Terrapin had not written is in "${keptFolder(keepIn)}"`), line);
});

inFolder("a file that a command rewrote after an append is not cut, and the error says so", async ({ cwd, keepIn }) => {
  const work = async () => {
    await T.rm("a");
    await T.append("log", ["more"]);
    await sh(cwd, "echo something else entirely >log");
    throw new RangeError("planned");
  };
  await said(() => fails(T.transaction(work, { keepIn }), RangeError, `could not restore "${cwd}/log"`, keepIn));
  assertEquals(survey(cwd), { ...FILES, log: "something else entirely\n" });
});

inFolder("an old version comes back where a command has removed its folder", async ({ cwd, keepIn }) => {
  await undone(cwd, keepIn, async () => {
    await T.inplace("three", "3", "dir/sub/c");
    await sh(cwd, "rm -r dir/sub");
  });
  assertEquals([survey(cwd), names(keepIn)], [FILES, []]);
});

inFolder("temporaries are not kept, but what goes into or out of one is undone", async ({ keepIn, rollsBack }) => {
  await rollsBack(async () => {
    await using scratch = await T.mktempdir(".");
    await T.writeTextFile(`${scratch.path}/x`, "one");
    await T.rm(`${scratch.path}/x`);
    assertMatch(read(`${keptFolder(keepIn)}/list`), /^(#.*\n)+$/);
    await T.$`sh -c ${"mkdir built && echo x >built/x"}`.with({ cwd: scratch.path });
    await T.mv(`${scratch.path}/built`, "built");
    await T.mv("dir", `${scratch.path}/dir`);
    await T.mv("a", `${scratch.path}/a`, { overwrite: false });
    await T.append(`${scratch.path}/a`, ["more"]);
    await using staying = await T.mktempfile(".");
    staying.keep();
  });
});

inFolder("a temporary from before the transaction is restored like any folder", async ({ rollsBack }) => {
  await using scratch = await T.mktempdir(".");
  await T.writeTextFile(`${scratch.path}/x`, "staged");
  await rollsBack(() => T.mv(`${scratch.path}/x`, "a"));
});

inFolder("a lock's file stays, with the folder that holds it", async ({ cwd, keepIn }) => {
  await undone(cwd, keepIn, async () => {
    await T.mkdir("run");
    await T.touch("run/other");
    await using _held = await T.lock("run/job.lock");
  });
  assertEquals([survey(cwd), names(keepIn)], [{ ...FILES, "run/job.lock": "" }, []]);
});

inFolder("streams and commands that were made outside are covered inside", async ({ rollsBack }) => {
  const removing = T.select(["a"]).map(T.rm);
  const command = T.$.with({ stdout: { file: "log" } })`echo new`;
  const [line] = await rollsBack(async () => (await removing.count(), await command));
  assertEquals(line, "transaction undone: 2 paths restored; commands are not undone: `echo new`");
});

inFolder("tasks, streams, files and children that outlive it change nothing", async ({ cwd, keepIn, rollsBack }) => {
  const { promise: ended, resolve } = Promise.withResolvers();
  let task, file, child;
  await rollsBack(async () => {
    task = ended.then(() => T.rm("a"));
    file = await T.appendonly("log");
    await file.write(encode("more"));
    child = T.$.with({
      stdout: { file: "dir/b" },
    })`sh -c ${"echo early; until [ -e ../go ]; do sleep 0.01; done; echo late"}`
      .then(() => {}, (error) => error);
    while (read(`${cwd}/dir/b`) !== "early\n") await T.sleep(0.005);
  });
  resolve();
  await fails(task, 'Cannot remove "a"', "has been undone");
  await fails(file.write(encode("late")), "has been undone");
  await fails(new Blob(["late"]).stream().pipeTo(file.writable), "has been undone");
  await T.touch("../go");
  assertMatch((await child).message, /has been undone/);
  const { stream } = await T.transaction(() => ({ stream: T.select(["a"]).map(T.rm) }), { keepIn });
  await fails(stream.count(), "has ended");
  assertEquals(survey(cwd), FILES);
});

inFolder("a copy that is under way is waited for", async ({ cwd, rollsBack }) => {
  plant(cwd, { "dir/large": new Uint8Array(2 << 20).fill(97) });
  let copying;
  await rollsBack(async () => {
    copying = T.cptree("dir", "copy").catch(() => {});
    while (!await T.testfile("copy/b")) await T.sleep(0);
  });
  await copying;
  assertEquals(names(cwd), ["a", "dir", "log"]);
});

inFolder("an inner transaction that outlives a failed outer one has nothing left to undo", async (given) => {
  const [edited, ended] = [Promise.withResolvers(), Promise.withResolvers()];
  let inner;
  const work = () => T.rm("a").then(edited.resolve).then(() => ended.promise).then(() => T.rm("log"));
  await undone(given.cwd, given.keepIn, () => {
    inner = T.transaction(work, { keepIn: given.keepIn });
    return edited.promise;
  });
  ended.resolve();
  assertEquals(await said(() => fails(inner, "has been undone")), []);
  assertEquals([survey(given.cwd), names(given.keepIn)], [FILES, []]);
});

inFolder("the folder that holds the old versions cannot be removed or moved", async ({ cwd, rollsBack }) => {
  plant(cwd, { "dir/keep/": "" });
  await rollsBack(async () => {
    await fails(T.rmtree("dir"), "choose another keepIn");
    await fails(T.mv("dir", "moved"), "choose another keepIn");
    await T.emptyDir("dir/keep");
    await T.rm("a");
  }, `${cwd}/dir/keep`);
});

inFolder("on another file system, what cannot be copied is not removed, and holes stay holes", async (given) => {
  using other = elsewhere();
  await sh(given.cwd, "mkfifo dir/pipe && truncate -s 4M sparse && echo end >>sparse");
  await given.rollsBack(async () => {
    await fails(T.rm("dir/pipe"), "cannot keep its old version", "FIFO");
    await T.rm("sparse");
  }, other.path);
  assert(Deno.statSync(`${given.cwd}/sparse`).blocks < 1000);
}, TWO_FILE_SYSTEMS);

inFolder("a link that an inner transaction has kept is found again, whatever was searched for since", async (given) => {
  using other = elsewhere();
  Deno.linkSync(`${given.cwd}/log`, `${given.cwd}/dir/log`);
  await given.rollsBack(async () => {
    await undone(".", given.keepIn, () => T.inplace("one", "1", "a"));
    await T.rm("log");
  }, other.path);
}, TWO_FILE_SYSTEMS);

inFolder("a copy that cannot be joined to its hard links again is named", async ({ cwd }) => {
  using other = elsewhere();
  Deno.linkSync(`${cwd}/a`, `${cwd}/../far`);
  const [line] = await undone(cwd, other.path, () => T.rm("a"));
  assertEquals([survey(cwd), line.split("; ")[1]], [
    FILES,
    `back as a copy, apart from its other hard links: "${cwd}/a"`,
  ]);
}, TWO_FILE_SYSTEMS);
