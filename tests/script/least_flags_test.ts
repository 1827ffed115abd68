// The flags that a dry run prints are enough for the real run, and no more than it needs.

import { EMPTY_SUM, ROWS } from "../project/permission_rows.ts";
import { assert, assertEquals, ONCE, plant, sh, survey, test } from "../support.ts";
import { preview, runsWithPrintedFlags, runWith, saveScript } from "./previews.ts";

const kindsIn = (flags) => flags.match(/(?<=--allow-)\w+/g)?.sort() ?? [];
const serve = (handler) => Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);

for (const [row, template] of Object.entries(ROWS)) {
  test(`the printed flags are true for the row: ${row || "none"}`, async (dir) => {
    const cwd = `${dir}/home`;
    plant(cwd, { "DIR/f": "a\n", "DIR/commented": "1 // one", "DIR/d/": "", "TMP/": "", "BIN/tool": "#!/bin/sh\n" });
    await sh(cwd, "gzip < DIR/f > DIR/packed && chmod +x BIN/tool");
    await using server = serve(() => new Response());
    const body = template.replaceAll("HOST", `127.0.0.1:${server.addr.port}`).replace("SUM", EMPTY_SUM)
      // A dry run within a preview has no picture of its own, so the rest of the row would meet its changes.
      .replace("T.within({ dryRun: true", "(() => {})({ dryRun: true");
    const path = saveScript(dir, body, '{ harmless: ["git --version", "git stripspace", "exec yes"] }');
    const { flags } = await runsWithPrintedFlags(path, { cwd, env: { TMPDIR: `${cwd}/TMP` } });
    assertEquals(kindsIn(flags), kindsIn(row), flags);
  }, ONCE);
}

/** Runs a script with the flags that it prints, and gives those. */
async function flagsFor(dir, files, body, { spec, before, ...options } = {}) {
  plant(`${dir}/home`, { "/": "", ...files });
  return (await runsWithPrintedFlags(saveScript(dir, body, spec, before), { cwd: `${dir}/home`, ...options })).flags;
}

test("the real run fails without any one of the printed names", async (dir) => {
  const body = `await T.cp("in/a", "out/a"); await T.append("log", T.need("WHO")); await T.$\`true\`; T.hostname();`;
  const options = { before: 'T.need("EARLY");', env: { WHO: "me" } };
  const flags = await flagsFor(dir, { "in/a": "a", "in/b": "b", "out/": "" }, body, options);
  assertEquals(
    flags,
    "--allow-read=in/a,out --allow-write=log,out --allow-env=EARLY,WHO --allow-sys=hostname --allow-run=true",
  );
  for (const { 0: name, index } of flags.matchAll(/(?<=[=,])[^, ]+/g)) {
    const fewer = flags.slice(0, index) + (name === "hostname" ? "uid" : "other") + flags.slice(index + name.length);
    const { stderr } = await runWith(fewer, `${dir}/main.ts`, { cwd: `${dir}/home`, env: options.env });
    assert(stderr.includes("NotCapable"), `it runs with ${fewer}`);
  }
}, ONCE);

test("many paths are folded, and odd ones survive the shell and Deno", async (dir) => {
  const many = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`many/${i % 20}/${i}`, ""]));
  const odd = ["it's $HOME", "line\nbreak", "list/a,b/c", "keys/hunter2/id", "../outside"];
  const files = { ...many, ...Object.fromEntries(odd.map((name) => [name, ""])) };
  const body = `T.secret("hunter2"); for (const path of ${JSON.stringify(Object.keys(files))}) await T.du(path);`;
  assertEquals(
    await flagsFor(dir, files, body),
    `--allow-read=$'it\\'s $HOME,keys,line\\nbreak,list,many,${dir}/outside'`,
  );
});

test("what is taken on trust after a skipped command gets its flags too", async (dir) => {
  const body = `await T.$\`sh -c ${"${'mkdir built; echo 1 > built/a; echo 1 > built/b; : > junk'}"}\`;
    await T.cp("built/a", "copies/a"); await T.inplace("1", "2", "built/b"); await T.rm("junk");
    await T.$\`echo 3\`.to("results/three"); await T.$\`echo 4\`.with({ stdout: { file: "built/four" } });`;
  assertEquals(
    await flagsFor(dir, { "copies/": "", "results/": "" }, body),
    "--allow-read=built,copies,junk,results --allow-write=built,copies,junk,results --allow-run=echo,sh",
  );
  assertEquals(survey(`${dir}/home`)["built/b"], "2\n");
});

test("links that decide which file is meant are covered", async (dir) => {
  const files = { "far/in/": "", "far/f": "far", "near/up": { link: "../far/in" }, "near/f": "", "real/g": "g" };
  const body = `if (await T.readTextFile("near/up/../f") !== "far") T.die("the wrong file");
    await T.append("dangling", "a"); (await T.appendonly("loose")).close(); using file = await T.readonly("via/g"); await file.stat();`;
  await flagsFor(dir, {
    ...files,
    dangling: { link: "real/new" },
    loose: { link: "real/other" },
    via: { link: "real" },
  }, body);
});

test("a temporary counts as its folder, also where the dry run cannot tell which that is", async (dir) => {
  const body =
    `await using temp = await T.mktempdir(); await T.touch(temp.path + "/f"); await T.rmtree(temp.path + "/f");`;
  const env = { TMPDIR: `${dir}/home/t m p` };
  assertEquals(await flagsFor(dir, { "t m p/": "" }, body, { env }), "--allow-write='t m p'");
  assertEquals(await flagsFor(dir, {}, body, { env, dryFlags: "--allow-read" }), '--allow-write="${TMPDIR:-/tmp}"');
});

test("each host of a harmless download counts, and a skipped one has its first", async (dir) => {
  await using last = serve(() => new Response("body"));
  await using first = serve(() => Response.redirect(`http://127.0.0.1:${last.addr.port}/`));
  await using other = serve(() => new Response("other"));
  const [a, b, c] = [first, last, other].map(({ addr }) => `127.0.0.1:${addr.port}`);
  const body = `await T.download("http://${a}/", "a/f", { harmless: true }); await T.download("http://${c}/", "b/f");`;
  const flags = await flagsFor(dir, { "a/": "", "b/": "" }, body);
  assertEquals(flags, `--allow-read=a,b --allow-write=a,b --allow-net=${[a, b, c].sort()}`);
});

test("a program that the script writes cannot be listed, and the kernel's files need everything", async (dir) => {
  const body = 'await T.output("bin/x", "#!/bin/sh"); await T.chmod(0o755, "bin/x"); await T.$`bin/x`; await T.$`./y`;';
  plant(dir, { "home/y": "#!/bin/sh\n" });
  Deno.chmodSync(`${dir}/home/y`, 0o755);
  assertEquals(await flagsFor(dir, { "bin/": "" }, body), "--allow-read=bin --allow-write=bin --allow-run");
  assertEquals(await flagsFor(dir, {}, "await T.$`./y`;"), "--allow-run=./y");
  const { flags, stderr } = await preview(saveScript(dir, 'await T.readTextFile("/proc/self/status");'));
  assertEquals(flags, "--allow-all");
  assert(stderr.includes('{ dryRun: "open" }'), stderr);
}, ONCE);

test("archives, mirrors, locks and transactions get their flags from the disk too", async (dir) => {
  const body = `await using _held = await T.lock("run/lock");
    await T.pack("site", "packed/site.tgz"); await T.unpack("packed/site.tgz", "stage/site");
    await T.mirror("stage/site", "live", { delete: true });
    await T.transaction(async () => { await T.rm("kept/a"); await T.append("kept/log", "b"); throw new Error("undo"); })
      .catch((error) => error.message === "undo" || Promise.reject(error));`;
  const files = { "site/a": "a", "live/old": "", "kept/a": "a", "run/": "", "packed/": "", "stage/": "", "tmp/": "" };
  await flagsFor(dir, files, body, { env: { TMPDIR: `${dir}/home/tmp` } });
  assertEquals([survey(`${dir}/home/live`), survey(`${dir}/home/kept`)], [{ a: "a" }, { a: "a" }]);
}, ONCE);

test("the flags hold for a transaction that copies to a new folder, or works through a link", async (dir) => {
  const body = `await T.transaction(async () => { await T.cptree("template", "app"); }, { keepIn: "." });`;
  assertEquals(await flagsFor(dir, { "template/a": "a" }, body), "--allow-read=app,template --allow-write=.");
  const removal = `await T.transaction(() => T.rmtree("link/old"), { keepIn: "keep" });`;
  await flagsFor(dir, { "real/old/a": "a", "link": { link: "real" }, "keep/": "" }, removal);
  assertEquals(survey(`${dir}/home/real`), {});
}, ONCE);

test("a transaction's flags leave the temporary folder to the shell, where the preview cannot know it", async (dir) => {
  const options = { dryFlags: "--allow-read", env: { TMPDIR: `${dir}/home/tmp` } };
  const flags = await flagsFor(dir, { "d/a": "a", "tmp/": "" }, `await T.transaction(() => T.rm("d/a"));`, options);
  assertEquals(flags, '--allow-read=d/a,"${TMPDIR:-/tmp}" --allow-write=d/a,"${TMPDIR:-/tmp}"');
}, ONCE);

test("a folder whose mode changes does not hide the changed files in it", async (dir) => {
  plant(dir, { "home/d/a": "a" });
  const path = saveScript(dir, `await T.chmod(0o700, "d"); await T.append("d/a", "b");`);
  assertEquals((await preview(path, { cwd: `${dir}/home` })).lists.change, ["d/", "d/a"]);
}, ONCE);
