import { lock } from "@terrapin/shell";
import {
  assertEquals,
  assertMatch,
  assertStringIncludes,
  config,
  finish,
  idsIn,
  isAlive,
  isBefore,
  names,
  ONCE,
  plant,
  preload,
  read,
  root,
  sh,
  start,
  survey,
  test,
} from "../support.ts";
import { runWith } from "../script/previews.ts";
import { plantPackage, serveRelease } from "./example_inputs.ts";
import { plantRepositories, REPORT } from "./repositories.ts";

const WITH_ZSTD = { ignore: isBefore("2.6.9") };

/** Runs an example with exactly the flags in its first line. A dry run gets no permission to write. */
function example(dir, commandLine, { env, stdin } = {}) {
  const [name, ...args] = Array.isArray(commandLine) ? commandLine : commandLine.split(" ");
  const path = `${root}/examples/${name}.ts`;
  const flags = read(path).split("\n")[0].match(/--allow\S+/g)
    .filter((flag) => !(args.includes("--dry-run") && flag.startsWith("--allow-write")));
  const options = { cwd: dir, env: { TMPDIR: "/tmp", ...env } };
  return finish(
    start(Deno.execPath(), ["run", "-q", "--no-prompt", "-c", config, ...flags, path, ...args], options),
    stdin,
  );
}

test("report summarises each repository, and says so when there is none", async (dir) => {
  await plantRepositories(dir);
  assertEquals((await example(dir, "report work")).stdout, REPORT);
  const { code, stderr } = await example(dir, "report work/plain");
  assertEquals([code, stderr], [1, "No git repository was found in work/plain\n"]);
});

test("the start task runs the report, and leaves nothing in the temporary folder", async (dir) => {
  await plantRepositories(dir);
  plant(dir, { "tmp/": "" });
  const args = ["task", "-q", "-c", `${root}/deno.npm.json`, "start", `${dir}/work/app`];
  const { stdout } = await finish(
    start(Deno.execPath(), args, { env: { TMPDIR: `${dir}/tmp`, LD_LIBRARY_PATH: "/set" } }),
  );
  assertMatch(stdout, /app +2 +4 +2 +\.ts 3, other 1\n/);
  assertEquals(names(`${dir}/tmp`), []);
});

test("log_summary reads plain and gzipped logs", async (dir) => {
  const line = (client, page, status, size) =>
    `${client} - - [03/Mar/2026:09:15:02 +0000] "GET ${page} HTTP/1.1" ${status} ${size}`;
  plant(dir, {
    "a.log": `${line("a", "/x?q=1", 200, 1500)} "-" "agent"\nnoise\n`,
    "b.log": `${line("b", "/x", 404, "-")}\n${line("b", "/y", 404, 20)}\n`,
  });
  await sh(dir, "gzip b.log");
  const { stdout } = await example(dir, "log_summary a.log b.log.gz");
  assertEquals(
    stdout.replace(/\s+/g, " "),
    "3 requests, 1.520 KB sent, 1 lines not understood Statuses 2 404 1 200 Pages 2 /x 1 /y Clients 2 b 1 a ",
  );
  assertEquals(
    (await example(dir, "log_summary none")).stderr,
    'Cannot get the size of "none": no such file or directory\n',
  );
});

test("rename previews, and then changes whole words only", async (dir) => {
  const files = { "src/a.ts": "old(older, $old)\r\n", "node_modules/b.ts": "old", "c.txt": "old" };
  plant(dir, files);
  assertStringIncludes(
    (await example(dir, "rename old $&new")).stdout,
    "src/a.ts:1\n  - old(older, $old)\n  + $&new(older, $old)\n1 file",
  );
  const { stdout, stderr } = await example(dir, "rename old $&new --write --dry-run");
  assertEquals(stdout, "Would change 1 file(s).\n");
  assertMatch(stderr, /^patch .*src\/a.ts\n[^]*^-old\(older, \$old\)\r\n\+\$&new\(older/m);
  assertEquals(survey(dir), files);
  await example(dir, "rename old $&new --write");
  assertEquals(survey(dir), { ...files, "src/a.ts": "$&new(older, $old)\r\n" });
});

test("backup archives each folder with no program, and passes over a FIFO", async (dir) => {
  plant(dir, { "one/f": "1", "two/g": "2" });
  await sh(dir, "mkfifo one/pipe");
  assertEquals((await example(dir, "backup one two")).stderr, "");
  assertEquals(await sh(dir, "for name in one two; do zstd -dc backups/$name.tar.zst | tar -xO; done"), "12");
}, WITH_ZSTD);

test("backup does not run beside another, and refuses two folders of one name", async (dir) => {
  plant(dir, { "one/f": "1", "other/one/": "", "backups/one.tar.zst": "last" });
  assertMatch((await example(dir, "backup one other/one")).stderr, /would share backups\/one.tar.zst\n$/);
  await using _held = await lock(`${dir}/backups/.lock`);
  assertMatch((await example(dir, "backup one")).stderr, /Busy: .*backups\/.lock/);
  assertEquals(read(`${dir}/backups/one.tar.zst`), "last");
}, ONCE);

test("backup tries again after a failure, and keeps the last archive if no try succeeds", async (dir) => {
  plant(dir, { "one/f": "1", "backups/one.tar.zst": "last" });
  const failOnce = preload(`let calls = 0;
    for (const name of ["rename", "renameSync"]) {
      const real = Deno[name];
      Deno[name] = (...args) => { if (calls++ === 0) throw new Error("hiccup"); return real(...args); };
    }`);
  const flags = `--allow-read --allow-write=backups '${failOnce.join("' '")}'`;
  const backUp = (...args) => runWith(flags, `${root}/examples/backup.ts`, { cwd: dir, args });
  const { code, stderr } = await backUp("one", "--tries", "1");
  assertEquals([code, read(`${dir}/backups/one.tar.zst`)], [1, "last"]);
  assertStringIncludes(stderr, "hiccup");
  assertEquals((await backUp("one")).stderr, "");
  assertEquals(await sh(dir, "zstd -dc backups/one.tar.zst | tar -xO"), "1");
}, ONCE);

test("release previews, asks, and pushes a tag to a bare repository", async (dir) => {
  const work = await plantPackage(dir);
  const state = () => sh(work, "git status --short; git log --format=%s; git -C ../origin tag");

  const { stdout, stderr } = await example(work, "release minor --dry-run");
  assertEquals([stdout, await state()], ["v1.3.0 would be released.\n", "Start\n"]);
  for (const line of ['+\t"version": "1.3.0"', "+- Start", "git tag v1.3.0"]) {
    assertStringIncludes(stderr, `\n${line}\n`);
  }
  assertEquals([(await example(work, "release major", { stdin: "n\n" })).code, await state()], [1, "Start\n"]);

  assertEquals((await example(work, "release", { stdin: "patch\ny\n" })).stdout, "Released v1.2.4.\n");
  assertEquals(await state(), "Release v1.2.4\nStart\nv1.2.4\n");
  assertEquals(
    await sh(dir, "git -C origin show v1.2.4:package.json v1.2.4:CHANGELOG.md"),
    '{\n\t"version": "1.2.4"\n}\n## v1.2.4\n\n- Start\n',
  );
  assertEquals((await example(work, "release patch --yes")).stderr, "Nothing has changed since v1.2.4\n");
});

test("release leaves no trace after a hook that says no or a push that fails, and can be run again", async (dir) => {
  const work = await plantPackage(dir);
  const state = () => sh(work, "git status --short; git log --format=%H; git tag; git -C ../origin tag; cat ./*");
  const before = await state();
  for (const hook of ["work/.git/hooks/pre-commit", "origin/hooks/pre-receive"]) {
    plant(dir, { [hook]: `#!/bin/sh\ngit -C '${work}' --git-dir=.git status --short >'${dir}/seen'\nexit 1\n` });
    Deno.chmodSync(`${dir}/${hook}`, 0o755);
    const { code, stderr } = await example(work, "release minor --yes");
    assertEquals([code, await state()], [1, before], stderr);
    assertStringIncludes(stderr, "transaction undone: 2 paths restored");
    if (hook.endsWith("commit")) assertEquals(read(`${dir}/seen`), "A  CHANGELOG.md\nM  package.json\n");
    Deno.removeSync(`${dir}/${hook}`);
  }
  assertEquals(names(`${work}/.git`).filter((name) => name.startsWith("terrapin")), []);
  assertEquals((await example(work, "release minor --yes")).stdout, "Released v1.3.0.\n");
}, ONCE);

test("install puts the old site back if the reload fails", async (dir) => {
  await using releases = await serveRelease(dir, "exit 1");
  const before = survey(releases.work);
  const flags = "--allow-read=. --allow-write=. --allow-net=127.0.0.1 --allow-run=systemctl";
  const { code, stderr } = await runWith(flags, `${root}/examples/install.ts`, releases.options);
  assertEquals([code, survey(releases.work)], [1, { ...before, "install.lock": "" }], stderr);
  assertStringIncludes(stderr, "`systemctl reload site` ended with exit code 1");
}, ONCE);

test("the examples' own tests pass with no permission", async () => {
  const command = ["test", "--no-check", "--no-prompt", "-c", config, `${root}/examples`];
  const { code, stdout, stderr } = await finish(start(Deno.execPath(), command));
  assertEquals(code, 0, stdout + stderr);
  assertStringIncludes(stdout, "4 passed");
});

test("smoke waits for its server, labels each check's lines, and stops the server", async (dir) => {
  const deno = `'${Deno.execPath()}' eval --no-config`;
  const serve = `Deno.writeTextFileSync("pid", Deno.pid + "\\n");
    Deno.serve({ hostname: "127.0.0.1", port: 0, onListen({ port }) {
      Deno.writeTextFileSync("url", "http://127.0.0.1:" + port);
      console.log("on http://127.0.0.1");
    } }, () => new Response("pong"));`;
  const ping = `ping=${deno} 'console.log(await (await fetch(Deno.readTextFileSync("url"))).text())'`;
  const checks = ["--check", ping, "--check", "bad=echo oops >&2; false"];
  const server = [Deno.execPath(), "eval", "--no-config", serve];
  const { code, stdout, stderr } = await example(dir, ["smoke", ...checks, "--", ...server]);
  assertEquals([code, stdout], [1, "[server] on http://127.0.0.1\n[ping] pong\n"], stderr);
  assertMatch(stderr, /\[bad\] oops\nFailed: bad\n$/);
  assertEquals((await idsIn(`${dir}/pid`)).filter(isAlive), []);
});
