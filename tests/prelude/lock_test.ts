import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { said } from "../scopes/programs.ts";
import {
  assertEquals,
  fails,
  finish,
  idsIn,
  isAlive,
  names,
  ONCE,
  plant,
  printed,
  read,
  scriptArguments,
  scriptAsUser,
  sh,
  start,
  test,
} from "../support.ts";

const isFree = async (path) => (await finish(start("flock", ["-n", path, "true"]))).code === 0;

/** Has flock(1) hold a lock until the end of the scope. */
async function heldByFlock(path) {
  const child = start("flock", [path, "sh", "-c", `echo $$ >'${path}.id'; cat`]);
  await idsIn(`${path}.id`);
  let ended;
  return { [Symbol.asyncDispose]: () => ended ??= finish(child) };
}

test("a lock excludes flock and other tasks, by any name, until its scope ends, and the file stays", async (dir) => {
  plant(dir, { l: "content", alias: { link: "l" } });
  {
    await using _held = await T.within({ cwd: dir }, () => T.lock("l"));
    assertEquals(await isFree(`${dir}/l`), false);
    await fails(T.lock(`${dir}/alias`), Deno.errors.Busy, `Cannot lock "${dir}/alias": this script holds it`);
  }
  const first = await T.lock(`${dir}/l`);
  first[Symbol.dispose]();
  {
    using _second = await T.lock(`${dir}/l`);
    await first[Symbol.asyncDispose]();
    assertEquals(await isFree(`${dir}/l`), false);
  }
  assertEquals([await isFree(`${dir}/l`), read(`${dir}/l`)], [true, "content"]);
});

test("a wait ends with the lock, or with Busy, and one that was given up takes nothing later", async (dir) => {
  const path = `${dir}/l`;
  await using other = await heldByFlock(path);
  await fails(T.lock(path), Deno.errors.Busy, "another process holds it", "waitMs");
  await fails(T.lock(path, { waitMs: 20 }), Deno.errors.Busy, "still holds it after 20 ms");
  {
    await using _cancelled = T.fork(() => T.lock(path, { waitMs: Infinity }));
    await T.sleep(0.02);
  }
  const waiting = T.lock(path, { waitMs: Infinity });
  await other[Symbol.asyncDispose]();
  await (await waiting)[Symbol.asyncDispose]();
  await sh(dir, "flock -w 10 l true");
});

test("tasks that add to a counter under the lock lose no update, in a dry run too", async (dir) => {
  plant(dir, { count: "0" });
  const add = async () => {
    await using _held = await T.lock("l", { waitMs: Infinity });
    await T.writeTextFile("count", String(Number(await T.readTextFile("count")) + 1));
  };
  const addFour = async () => {
    await Promise.all([add(), add(), add(), add()]);
    assertEquals(await T.readTextFile("count"), "4");
  };
  await said(() => Promise.all([1, 2].map(() => T.within({ cwd: dir, dryRun: true }, addFour))));
  assertEquals(names(dir), ["count"]);
  await T.within({ cwd: dir }, addFour);
});

test("twenty processes that add to a counter under the lock lose no update", async (dir) => {
  plant(dir, { count: "0" });
  const code = `await using _held = await T.lock("l", { waitMs: Infinity });
    const count = Number(Deno.readTextFileSync("count"));
    await T.sleep(0.005);
    Deno.writeTextFileSync("count", String(count + 1));`;
  const args = scriptArguments(dir, code, ["--allow-read=count", "--allow-write=count,l"]);
  const all = await Promise.all(Array.from({ length: 20 }, () => finish(start(Deno.execPath(), args, { cwd: dir }))));
  assertEquals([all.map(({ stderr }) => stderr).join(""), read(`${dir}/count`)], ["", "20"]);
}, ONCE);

test("a script ends though it holds one lock and has given up on another, and its child holds neither", async (dir) => {
  await using _other = await heldByFlock(`${dir}/taken`);
  const output = await printed(
    dir,
    `await T.lock("l");
    await T.lock("taken", { waitMs: 10 }).catch((error) => T.echo(error.name));
    await T.shells("sleep 30 >/dev/null 2>&1 & echo $! >child");`,
  );
  const [child] = await idsIn(`${dir}/child`);
  try {
    assertEquals([output, isAlive(child), await isFree(`${dir}/l`)], ["Busy\n", true, true]);
  } finally {
    Deno.kill(child);
  }
});

test("a lock ends with a process that is killed", async (dir) => {
  const code = `await T.lock("l"); await T.output("id", [Deno.pid]); await T.sleep(30);`;
  const child = start(Deno.execPath(), scriptArguments(dir, code), { cwd: dir });
  await idsIn(`${dir}/id`);
  assertEquals(await isFree(`${dir}/l`), false);
  child.kill("SIGKILL");
  await finish(child);
  assertEquals(await isFree(`${dir}/l`), true);
}, ONCE);

test("a new file needs only the permission to write, and a folder, a read-only file or a dangling link will do", async (dir) => {
  plant(`${dir}/home`, { "folder/": "", readonly: "", link: { link: "end" } });
  await sh(dir, "chmod 444 home/readonly");
  const { stdout, stderr } = await scriptAsUser(
    dir,
    `for (const path of ["new", "folder", "readonly", "link"]) {
      await using _held = await T.lock(path);
      await T.lock(path).catch((error) => T.echo(error.name));
    }`,
    { flags: ["--allow-read=folder,readonly,link,end", "--allow-write=new,folder,readonly,link,end"] },
  );
  assertEquals([stdout, stderr], ["Busy\n".repeat(4), ""]);
});

test("a dry run takes no lock, shows its line, and warns of a holder", async (dir) => {
  const path = `${dir}/l`;
  const preview = (options, meanwhile) =>
    said(() =>
      T.within({ dryRun: true }, async () => {
        await using _held = await T.lock(path, options);
        await meanwhile?.();
      })
    );
  assertEquals([await preview(), names(dir)], [[`exec 9>> ${path} && flock -n 9`], []]);
  plant(dir, { l: "" });
  const lines = await preview({ waitMs: 1500 }, async () => assertEquals(await isFree(path), true));
  assertEquals(lines, [`exec 9>> ${path} && flock -w 1.5 9`]);
  await using _other = await heldByFlock(path);
  assertEquals(await preview({ waitMs: Infinity }), [
    `exec 9>> ${path} && flock 9`,
    `warning: the lock "${path}" is held now, so a real run would wait here`,
  ]);
});

test("a wrong path or option is named", async (dir) => {
  await fails(T.lock(`${dir}/none/l`), Deno.errors.NotFound, `Cannot lock "${dir}/none/l"`, "its folder is missing");
  await fails(T.lock(""), "the path is empty");
  await fails(T.lock(`${dir}/l`, { timeoutMs: 5 }), TypeError, "waitMs");
  await fails(T.lock(`${dir}/l`, { waitMs: -1 }), TypeError, "0 or more");
  assertEquals(names(dir), []);
  await sh(dir, "mkfifo pipe");
  await fails(T.lock(`${dir}/pipe`), "it is a FIFO");
});

test("a rehearsal's tasks exclude each other by its own clock, and parallel rehearsals never meet", async () => {
  const contend = async () => {
    await using _held = await T.lock("l");
    const start = T.date();
    const error = await fails(T.lock("l", { waitMs: 60_000 }), Deno.errors.Busy);
    return [error.message, T.date() - start];
  };
  for (const { value, files } of await Promise.all([rehearse({}, contend), rehearse({}, contend)])) {
    assertEquals([value, files], [[
      'Cannot lock "l" (in "/project"): this script still holds it after 60000 ms',
      60_000,
    ], { l: "" }]);
  }
});
