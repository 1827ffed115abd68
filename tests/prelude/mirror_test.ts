import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { grow, said, seenFromInside, trees } from "../scopes/programs.ts";
import { snapshot } from "../scopes/snapshot.ts";
import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  canMount,
  fails,
  fc,
  holds,
  modeOf,
  names,
  ON_SMALL_DISK,
  ONCE,
  plant,
  printed,
  read,
  script,
  scriptAsUser,
  sh,
  survey,
  test,
} from "../support.ts";
import { listsBadNames } from "./bad_names.ts";

const RUNS = Number(Deno.env.get("MIRROR_RUNS") ?? 25);
const NOTHING = { copied: [], removed: [] };
const OLD = new Date("2001-02-03T04:05:06.100Z");

/** Mirrors `a` to `b` in a folder. */
const mirror = (cwd, options) => T.within({ cwd }, () => T.mirror("a", "b", options));
const preview = async (cwd, options, scope) =>
  (await said(() => T.within({ cwd, dryRun: true, ...scope }, () => T.mirror("a", "b", options))))
    .map((line) => line.replaceAll(`${cwd}/`, ""));

/** A snapshot, with the times of all but links. */
const timed = (dir) =>
  Object.entries(snapshot(dir)).map(([path, seen]) => {
    const { isSymlink, mtime } = Deno.lstatSync(`${dir}/${path}`);
    return [path, ...seen, isSymlink || mtime.getTime()];
  });

/** Gives each folder an old time, since rsync does not see a difference of under a second. */
function age(dir, time) {
  for (const { name, isDirectory } of Deno.readDirSync(dir)) if (isDirectory) age(`${dir}/${name}`, time);
  Deno.utimeSync(dir, time, time);
}

test("a mirror gives what rsync gives, as its preview says, and then has nothing to do", async (dir) => {
  let round = 0;
  await holds(
    [trees, trees, fc.boolean(), fc.constantFrom("time", "content")],
    async (source, old, filters, compare) => {
      const here = `${dir}/${round++}`;
      // A declined name is on both sides, but never in a folder that must give way to a file.
      const [from, ours, theirs] = [[source, "from"], [old, "ours"], [old, "theirs"]].map(([tree, name], i) => {
        const top = grow(`${here}/${name}`, tree);
        plant(top, { "k*/x": String(i > 0), [i ? "extra/k*" : "new"]: "", [i ? "extra/y" : "k"]: "" });
        for (const file of ["k*/x", ...i ? ["extra/k*", "extra/y"] : ["new", "k"]]) {
          Deno.utimeSync(`${top}/${file}`, OLD, OLD);
        }
        age(top, new Date(1e12 + Math.sign(i) * 1e9));
        return top;
      });
      const options = { delete: true, compare, ...filters && { filter: (path) => !path.endsWith("k*") } };
      let dry;
      const before = snapshot(here, { times: true });
      const [line] = await said(() =>
        T.within(
          { dryRun: true },
          async () => dry = [await T.mirror(from, theirs, options), await seenFromInside(theirs)],
        )
      );
      assertEquals(snapshot(here, { times: true }), before);
      const result = await T.mirror(from, ours, options);
      assertEquals(JSON.stringify(dry[0]).replaceAll("/theirs/", "/ours/"), JSON.stringify(result));
      assertEquals(dry[1], await seenFromInside(ours));

      await sh(here, line);
      if (filters) { for (const top of [ours, theirs]) Deno.utimeSync(`${top}/extra`, OLD, OLD); }
      assertEquals(timed(ours), timed(theirs));
      if (!filters && compare === "content") assertEquals(timed(ours), timed(from));
      const after = snapshot(ours, { times: true });
      assertEquals(await T.mirror(from, ours, options), NOTHING);
      assertEquals(snapshot(ours, { times: true }), after);
    },
    RUNS,
  );
});

test("a mirror makes missing folders, and gives the paths that it copied and removed", async (dir) => {
  plant(dir, { "a/f": "1", "a/d/g": "2", "a/empty/": "", "a/link": { link: "nowhere" } });
  const there = (options) => T.within({ cwd: dir }, () => T.mirror("a/", "x/y/", options));
  assertEquals(await there(), { copied: ["x/y/d", "x/y/d/g", "x/y/empty", "x/y/f", "x/y/link"], removed: [] });
  await sh(dir, "rm -r a/d; ln -sfn elsewhere a/link");
  assertEquals(await there(), { copied: ["x/y/link"], removed: [] });
  assertEquals(await there({ delete: true }), { copied: [], removed: ["x/y/d", "x/y/d/g"] });
  assertEquals(timed(`${dir}/x/y`), timed(`${dir}/a`));
});

test("a file may become a folder, and a folder a file, though a full one only with delete", async (dir) => {
  plant(dir, { "a/x/in": "1", "a/y": "2", "a/z": "3", "b/x": "old", "b/y/d/kept": "old", "b/z/": "" });
  await fails(mirror(dir), 'at "b/y": a folder is in the way', "{ delete: true }", "everything else was copied");
  assertEquals(survey(`${dir}/b`), { "x/in": "1", "y/d/kept": "old", z: "3" });
  await fails(mirror(dir, { delete: true, filter: (path) => path !== "a/y/d/kept" }), "holds what the filter declines");
  assertEquals(await mirror(dir, { delete: true }), { copied: ["b/y"], removed: ["b/y/d", "b/y/d/kept"] });
  assertEquals(timed(`${dir}/b`), timed(`${dir}/a`));
});

test("a change is seen however soon it follows the last, and one that keeps size and time only by content", async (dir) => {
  plant(dir, { "a/f": "00" });
  for (let i = 10; i < 40; i++) {
    Deno.writeTextFileSync(`${dir}/a/f`, String(i));
    await mirror(dir);
    assertEquals(read(`${dir}/b/f`), String(i));
  }
  const rewrite = (text, time) => (plant(dir, { "a/f": text }), Deno.utimeSync(`${dir}/a/f`, time, time));
  for (const [text, ms] of [["aa", 0], ["bb", 1]]) {
    rewrite(text, new Date(+OLD + ms));
    assertEquals((await mirror(dir)).copied, ["b/f"]);
  }
  rewrite("cc", new Date(+OLD + 1));
  assertEquals(await mirror(dir), NOTHING);
  assertEquals((await mirror(dir, { compare: "content" })).copied, ["b/f"]);
  rewrite("cc", OLD);
  assertEquals(await mirror(dir, { compare: "content" }), NOTHING);
  assertEquals(timed(`${dir}/b`), timed(`${dir}/a`));
  await sh(dir, "touch -d '2020-01-01 00:00:00.999999999' a/f; rsync -a --checksum -I a/ b");
  assertEquals(await mirror(dir), NOTHING);
});

test("a mode is set without a copy, and a snapshot made of hard links stays as it was", async (dir) => {
  plant(dir, { "a/f": "1", "a/g": "2" });
  await mirror(dir);
  const { ino } = Deno.statSync(`${dir}/b/f`);
  await sh(dir, "chmod 700 a/f");
  assertEquals((await mirror(dir)).copied, ["b/f"]);
  assertEquals([modeOf(`${dir}/b/f`), Deno.statSync(`${dir}/b/f`).ino], [0o700, ino]);
  await sh(dir, "cp -al b monday; chmod 640 a/f; echo new >a/g");
  const monday = timed(`${dir}/monday`);
  await mirror(dir);
  assertEquals([timed(`${dir}/monday`), timed(`${dir}/b`)], [monday, timed(`${dir}/a`)]);
});

test("root's mirror keeps owners, and with them the set-id bits", async (dir) => {
  plant(dir, { "a/d/f": "1" });
  const listing = (top) => sh(`${dir}/${top}`, "stat -c '%n %a %u %g' . d d/f");
  for (const owner of ["1234:56", "78:90"]) {
    await sh(dir, `chown -R ${owner} a; chmod 6755 a/d/f`);
    await mirror(dir);
    assertEquals(await listing("b"), await listing("a"));
  }
}, { ignore: Deno.uid() !== 0 });

test("nothing is written or deleted through a link, even one that comes after the comparison", async (dir) => {
  const outside = { f: "precious", g: "precious" };
  plant(`${dir}/out`, outside);
  plant(dir, { "a/d/f": "new", "a/f": "new", "b/d": { link: "../out" }, "b/f": { link: "../out/f" } });
  plant(dir, { "b/extra": { link: "../out" } });
  await mirror(dir, { delete: true });
  assertEquals([survey(`${dir}/out`), survey(`${dir}/b`)], [outside, survey(`${dir}/a`)]);

  for (const [extra, folder] of [["b/d/g", "b/d"], ["b/e/g", "b/e"]]) {
    plant(dir, { [extra]: "extra", "b/z": "" });
    const swap = async (path) => path !== "a/z" || !await sh(dir, `mv ${folder} moved; ln -s ../out ${folder}`);
    await fails(mirror(dir, { delete: true, filter: swap }), "it has changed since");
    assertEquals(survey(`${dir}/out`), outside);
    await sh(dir, `rm -r moved ${folder}`);
  }
});

test("folders that overlap, a source that is missing or empty, and a link to its own copy are refused", async (dir) => {
  plant(dir, { "a/d/f": "1", door: { link: "a/d" }, "a/away": { link: "../c" }, "c/f": "2", "empty/": "", file: "" });
  plant(dir, { "links/f": { link: "../c/f" }, dangling: { link: "none" } });
  const before = snapshot(dir, { times: true });
  for (
    const [from, to, cause] of [
      ["a", "./a/", "the same folder"],
      ["a", "a/new", "inside itself"],
      ["a", "door/new", "inside itself"],
      ["a/d", "a", "the source lies inside the destination"],
      ["door", "a", "the source lies inside the destination"],
      ["a/away", "a", "the source lies inside the destination"],
      ["none", "a", "the source is missing"],
      ["empty", "a", "the source is empty"],
      ["file", "a", "the source is not a directory"],
      ["a", "file", "the destination is not a directory"],
      ["a", "dangling", "the destination is not a directory"],
      ["a", "", "a path is empty"],
    ]
  ) {
    for (const dryRun of [false, true]) {
      await fails(T.within({ cwd: dir, dryRun }, () => T.mirror(from, to, { delete: true })), "Cannot mirror", cause);
    }
  }
  assertEquals(snapshot(dir, { times: true }), before);
  await fails(T.mirror(`${dir}/links`, `${dir}/c`), "they are the same file");
  assertEquals(read(`${dir}/c/f`), "2");
});

test("wrong options and a filter's error come before any change", async (dir) => {
  plant(dir, { "a/f": "1", "a/d/z": "2" });
  await fails(mirror(dir, { checksum: true }), TypeError, 'compare: "content"');
  await fails(mirror(dir, { compare: "size" }), TypeError, '"time" or "content"');
  await fails(mirror(dir, { delete: "yes" }), TypeError, "true or false");
  await fails(mirror(dir, { filter: "*.txt" }), TypeError, "a function");
  const own = new Deno.errors.NotFound("mine");
  assert(own === await fails(mirror(dir, { filter: (path) => path !== "a/d/z" || Promise.reject(own) })));
  assertEquals(names(dir), ["a"]);
});

test("what cannot be copied or named is reported, and then nothing is deleted", async (dir) => {
  plant(dir, { "a/f": "1", "b/extra": "" });
  await sh(dir, "mkfifo a/pipe");
  await fails(mirror(dir, { delete: true }), 'at "a/pipe": it is a FIFO', "nothing was deleted");
  assertEquals(names(`${dir}/b`), ["extra", "f"]);
  assertEquals((await mirror(dir, { delete: true, filter: (path) => path !== "a/pipe" })).removed, ["b/extra"]);
  if (!listsBadNames) return;
  await sh(dir, "rm a/pipe; touch b/$(printf 'bad\\377')");
  await fails(mirror(dir, { delete: true }), 'at "b/bad', "not valid UTF-8");
});

test("a user's mirror changes read-only folders, and deletes nothing if it cannot read everything", async (dir) => {
  plant(`${dir}/home`, { "a/ro/f": "1", "a/shut/f": "2", "a/secret": "3", "b/ro/old/g": "", "b/shut/f": "old" });
  await sh(`${dir}/home`, "chmod 555 a/ro b/ro b/ro/old");
  const { stdout, stderr } = await scriptAsUser(
    dir,
    `for (const path of ["a/secret", "a/shut"]) {
      await T.chmod(0, path);
      await T.mirror("a", "b", { delete: true }).catch((error) => T.echo(error.message));
      T.echo(await T.testpath("b/ro/old/g") && await T.testpath("b/shut/f"));
      await T.chmod(0o700, path);
    }
    await T.mirror("a", "b", { delete: true });`,
    { flags: ["--allow-read=a,b", "--allow-write=a,b"] },
  );
  const refusal = (path) =>
    `Cannot mirror "a" to "b": at "${path}": permission denied; everything else was copied, and nothing was deleted\ntrue\n`;
  assertEquals([stdout, stderr], [refusal("a/secret") + refusal("a/shut"), ""]);
  assertEquals(timed(`${dir}/home/b`), timed(`${dir}/home/a`));
});

test("it needs to write only the destination, and says before any change that a link needs more", async (dir) => {
  plant(dir, { "a/f": "1", "c/f": "1", "c/link": { link: "f" } });
  const output = await printed(
    dir,
    `await T.mirror("a", "b");
    T.echo((await T.within({ dryRun: true }, () => T.mirror("c", "d"))).copied.join());
    await T.mirror("c", "d").catch((error) => T.echo(error.name + error.message));`,
    { flags: ["--allow-read=a,b,c,d", "--allow-write=b,d"] },
  );
  assertMatch(output, /^d\/f,d\/link\nNotCapable.*"c\/link" is a link.*with no list; nothing was changed/);
  assertEquals(names(dir), ["a", "b", "c"]);
});

for (const signal of ["SIGTERM", "SIGKILL"]) {
  test(`after ${signal} there are only whole files, and the next run finishes the job`, async (dir) => {
    plant(dir, { "a/d/1": "new", "a/d/2": "x".repeat(2 << 20), "a/d/3": "new", "b/d/2": "old", "b/extra": "" });
    // The large file's copy is held up halfway.
    const code = `Deno.copyFile = async (_from, to) => {
        Deno.writeTextFileSync(to, "half");
        Deno.kill(Deno.pid, "${signal}");
        await new Promise((resolve) => setTimeout(resolve, 20_000));
      };
      await T.mirror("a", "b", { delete: true });`;
    assertEquals((await script(dir, code)).signal, signal);
    const left = Object.entries(survey(`${dir}/b`));
    const isDraft = ([path]) => path.startsWith("d/.terrapin-");
    assertEquals(Object.fromEntries(left.filter((entry) => !isDraft(entry))), {
      "d/1": "new",
      "d/2": "old",
      extra: "",
    });
    assertEquals(left.filter(isDraft).length, signal === "SIGKILL" ? 1 : 0);
    assertEquals((await mirror(dir)).copied, ["b/d/2", "b/d/3"]);
    assertEquals(timed(`${dir}/b/d`), timed(`${dir}/a/d`));
  }, signal === "SIGKILL" ? ONCE : {});
}

test("a full disk leaves only whole files, and deletes nothing", async (dir) => {
  plant(dir, { "a/big": "x".repeat(500_000) });
  const code = `await T.writeTextFile("small/extra", "");
    await T.mirror("a", "small", { delete: true }).catch((error) => T.echo(error.code));
    await T.stdout(T.ls("small"));`;
  assertEquals(await printed(dir, code, { around: ON_SMALL_DISK }), "ENOSPC\nsmall/extra\n");
}, { ignore: !canMount || ONCE.ignore });

test("the preview names what is deleted and copied, with the diff of a changed text", async (dir) => {
  plant(dir, { "a/conf": "port 1\n", "a/run": "", "a/x": "" });
  await mirror(dir);
  assertEquals(await preview(dir), ["rsync -a a/ b", "# nothing differs"]);
  await sh(dir, "echo port 22 >a/conf; chmod +x a/run; rm a/x; mkdir a/x b/old; touch a/x/new 'b/old/two\nlines'");
  assertEquals(
    await preview(dir, { delete: true }),
    [
      "rsync -a --delete a/ b",
      "# delete b/old/",
      "# delete $'b/old/two\\nlines'",
      "# delete b/x, for a folder",
      "# update b/conf",
      "--- b/conf",
      "+++ b/conf",
      "@@ -1,1 +1,1 @@",
      "-port 1",
      "+port 22",
      "# set the mode of b/run",
      "# add b/x/",
      "# add b/x/new",
    ],
  );
});

test("a long preview is cut, but counts every deletion, and verbose names all", async (dir) => {
  const many = (folder, count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`${folder}/${i}`, ""]));
  plant(dir, { ...many("a", 25), ...many("b/old", 120) });
  const short = await preview(dir, { delete: true });
  assertEquals(short[1], "# delete b/old/ and the 120 entries in it");
  assertEquals([short.length, short.at(-1)], [23, "# and 5 more to copy, which verbose names"]);
  plant(dir, { "a/old/": "" });
  assertStringIncludes((await preview(dir, { delete: true }))[101], "120 to delete in all");
  const whole = await preview(dir, { delete: true }, { verbose: true });
  assertEquals(whole.length, 1 + 120 + 25);
  assertEquals(await preview(dir, { delete: true }, { verbose: true, dryRun: false }), whole);
});

test("a dry run takes unknown content for different, and an unknown source on trust", async (dir) => {
  plant(dir, { "a/f": "1", "b/f": "1" });
  const lines = await said(() =>
    T.within({ cwd: dir, dryRun: true }, async () => {
      await T.$`echo 1`.to("a/f");
      for (const compare of ["time", "content"]) assertEquals((await T.mirror("a", "b", { compare })).copied, ["b/f"]);
      await fails(T.readTextFile("b/f"), T.DryRunStopped);
      assertEquals(await T.mirror("built", "b", { delete: true }), { copied: ["b"], removed: [] });
      await fails(T.ls("b").toArray(), T.DryRunStopped);
    })
  );
  assertEquals(lines.at(-1), `# what it would copy is unknown, and it may delete anything in ${dir}/b`);
});

test("a rehearsal mirrors its own files", async () => {
  const world = { files: { "a/d/f": "new", "a/link": { link: "d" }, "b/d/f": "older", "b/extra": "" } };
  const { value, files } = await rehearse(world, async () => {
    await T.mirror("a", "b", { delete: true });
    await T.writeTextFile("a/d/f", "NEW");
    return await T.mirror("a", "b");
  });
  assertEquals(value, { copied: ["b/d/f"], removed: [] });
  assertEquals(files, { "a/d/f": "NEW", "a/link": { link: "d" }, "b/d/f": "NEW", "b/link": { link: "d" } });
});

test("a transaction undoes a mirror, and leaves the file of a lock", async (dir) => {
  plant(dir, { "a/1": "new", "a/2": "new", "a/d/f": "", "a/link": { link: "1" }, "a/x": "", "a/same": "" });
  plant(dir, { "b/1": "older", "b/2": "older", "b/d": "", "b/x/y": "", "b/old/z": "", "b/same": "" });
  await sh(dir, "chmod 600 b/same; touch -r a/same b/same; chmod 750 b");
  const before = snapshot(`${dir}/b`);
  const failing = async () => {
    await using _held = await T.lock(`${dir}/l`);
    await mirror(dir, { delete: true });
    assertEquals(timed(`${dir}/b`), timed(`${dir}/a`));
    throw new Error("too bad");
  };
  await said(() => fails(T.transaction(failing), "too bad"));
  assertEquals([snapshot(`${dir}/b`), names(dir)], [before, ["a", "b", "l"]]);
});
