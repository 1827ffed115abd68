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
  plant,
  read,
  root,
  sh,
  start,
  survey,
  test,
} from "../support.ts";
import { plantRepositories, REPORT } from "./repositories.ts";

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

test("backup archives each folder, and tries again after a failure", async (dir) => {
  plant(dir, {
    "one/f": "1",
    "two/g": "2",
    "bin/tar": '#!/bin/sh\nmkdir ../failed 2>/dev/null && exit 1\nPATH=${PATH#*:} exec tar "$@"\n',
  });
  await sh(dir, "chmod +x bin/tar");
  assertMatch((await example(dir, "backup --dry-run one")).stderr, /^mkdir -p backups\ncat > backups\/one.tar.zst\n/);
  assertEquals(names(dir), ["bin", "one", "two"]);
  assertEquals(
    (await example(dir, "backup one two", { env: { PATH: `${dir}/bin:${Deno.env.get("PATH")}` } })).stderr,
    "",
  );
  assertEquals(
    await sh(dir, "ls -d failed; zstd -dc backups/one.tar.zst | tar -xO; zstd -dc backups/two.tar.zst | tar -xO"),
    "failed\n12",
  );
}, { ignore: isBefore("2.6.9") });

test("release previews, asks, and pushes a tag to a bare repository", async (dir) => {
  const work = `${dir}/work`;
  plant(work, { "package.json": '{\n\t"version": "1.2.3"\n}\n' });
  await sh(
    work,
    `git init -q --bare ../origin && git init -q && git remote add origin ../origin &&
    git config user.name Test && git config user.email test@example.com && git add . && git commit -qm Start`,
  );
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
