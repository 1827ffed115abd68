// A transaction under narrow permissions, and for a user other than root.

import {
  assertEquals,
  assertMatch,
  canMount,
  names,
  ON_SMALL_DISK,
  ONCE,
  plant,
  printed,
  script,
  scriptAsUser,
  survey,
  test,
} from "../support.ts";
import { folders, stateOf } from "./support.ts";

const FILES = { "a": "one\n", "log": "first\n", "dir/b": "two\n", "link": { link: "a" } };

/** Code that tries each call in one transaction, which then fails, and prints how each went. */
function trying(calls, keepIn = "keep") {
  return `await T.transaction(async () => {
    for (const call of [${calls.map((call) => `() => T.${call}`)}]) {
      console.log(await call().then(() => "done", (error) => error.message));
    }
    throw new Error("planned");
  }, { keepIn: "${keepIn}" }).catch((error) => console.log(error.message));`;
}

const CALLS = [`mkdir("work/new")`, `append("work/log", ["x"])`, `chmod(0o600, "work/a")`, `rmtree("work/dir")`];

async function outcomes(dir, flags, calls) {
  const [work, keep] = folders(dir);
  plant(work, FILES);
  const before = stateOf(work);
  const lines = (await printed(dir, trying(calls), { flags })).trim().split("\n");
  assertEquals([stateOf(work), names(keep)], [before, []]);
  return lines;
}

test("flags for the work and for keepIn are enough", async (dir) => {
  const calls = [...CALLS, `inplace("one", "1", "work/link")`, `rm("work/link")`];
  const lines = await outcomes(dir, ["--allow-read=work,keep", "--allow-write=work,keep"], calls);
  assertEquals(lines, [...calls.map(() => "done"), "planned"]);
});

test("without write to keepIn, the work does not run", async (dir) => {
  const lines = await outcomes(dir, ["--allow-read", "--allow-write=work"], CALLS);
  assertMatch(lines.join("\n"), /^Cannot begin a transaction that keeps old versions in "keep".*--allow-write flag$/);
}, ONCE);

test("without read to keepIn, only what needs no old version is done", async (dir) => {
  const lines = await outcomes(dir, ["--allow-read=work", "--allow-write=work,keep"], CALLS);
  assertEquals(lines.slice(0, 3), ["done", "done", "done"]);
  assertMatch(lines[3], /cannot keep its old version in ".*keep": requires read access/);
}, ONCE);

test("without read to a path, it is not changed, and the error says why", async (dir) => {
  const lines = await outcomes(dir, ["--allow-read=keep", "--allow-write=work,keep"], CALLS);
  for (const line of lines.slice(0, 4)) assertMatch(line, /a transaction must see what is there.*--allow-read/);
}, ONCE);

test("a folder that is there can be asked for without read, and none is made that could not be undone", async (dir) => {
  const calls = [`mktree("work/dir")`, `mktree("work/a")`, `mktree("work/new")`];
  const lines = await outcomes(dir, ["--allow-read=keep", "--allow-write=work,keep"], calls);
  assertMatch(lines.join("\n"), /^done\n.*exists.*\n.*a transaction must see what is there.*\nplanned$/);
}, ONCE);

test("nothing is changed through a link where only the link may be written to", async (dir) => {
  const calls = [`chmod(0o600, "work/link")`, `append("work/link", ["x"])`];
  const lines = await outcomes(dir, ["--allow-read", "--allow-write=work/link,keep"], calls);
  for (const line of lines.slice(0, 2)) assertMatch(line, /could not undo that without write access to ".*work\/a"/);
}, ONCE);

test("a link is not removed where it could not be made again", async (dir) => {
  plant(`${dir}/work`, FILES);
  const flags = ["--allow-read=work,small", "--allow-write=work,small"];
  const code = trying([`rm("work/link")`, `rmtree("work/dir")`], "small");
  const { stdout } = await script(dir, code, { flags, around: ON_SMALL_DISK });
  assertMatch(stdout, /^.*cannot keep its old version.*--allow-.*\ndone\nplanned\n$/);
  assertEquals(survey(`${dir}/work`), FILES);
}, { ignore: ONCE.ignore || !canMount });

test("read-only files and folders come back for an ordinary user", async (dir) => {
  plant(dir, { "home/keep/": "", "home/a": "one", "home/secret": "x", "home/shut/b": "two", "home/from/a": "new" });
  for (const [name, mode] of Object.entries({ shut: 0o555, from: 0o555, secret: 0o200, a: 0o4755 })) {
    Deno.chmodSync(`${dir}/home/${name}`, mode);
  }
  const calls = [
    `chmod(0o4755, "a").then(() => T.append("a", "x"))`,
    `chmod(0o400, "a")`,
    `cptree("from", "shut")`,
    `cptree("from", "copy")`,
    `append("secret", "x")`,
    `output("secret", "x", { atomic: false })`,
  ];
  const before = survey(`${dir}/home`);
  const modes = `console.log(["a", "shut", "secret"].map((name) => Deno.statSync(name).mode.toString(8)).join());`;
  const { stdout, stderr } = await scriptAsUser(dir, `Deno.chmodSync("a", 0o4755); ${trying(calls)} ${modes}`);
  assertMatch(stdout, /^(done\n){5}.*cannot keep its old version.*permission denied\nplanned\n104755,40555,100200\n$/);
  assertEquals(survey(`${dir}/home`), before, stderr);
}, ONCE);

test("if keepIn is full, the change is not made", async (dir) => {
  const large = "x".repeat(300_000);
  plant(dir, { "work/large": large, "work/a": "one" });
  const calls = [`rm("work/large")`, `writeTextFile("work/large", "")`, `output("work/large", [], { atomic: false })`];
  const code = `${trying([...calls, `rm("work/a")`], "small")} console.log(await T.ls("small").count());`;
  const { stdout } = await script(dir, code, { around: ON_SMALL_DISK });
  assertMatch(stdout, /^(.*cannot keep its old version.*no space left on device\n){3}done\nplanned\n0\n$/);
  assertEquals(survey(`${dir}/work`), { large, a: "one" });
}, { ignore: ONCE.ignore || !canMount });
