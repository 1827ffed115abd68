import {
  assertEquals,
  assertMatch,
  assertStringIncludes,
  config,
  finish,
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

/** Runs an example with exactly the flags in its first line. */
function example(dir, commandLine, env = {}) {
  const [name, ...args] = commandLine.split(" ");
  const path = `${root}/examples/${name}.ts`;
  const flags = read(path).split("\n")[0].match(/--allow\S+/g);
  const options = { cwd: dir, env: { TMPDIR: "/tmp", ...env } };
  return finish(start(Deno.execPath(), ["run", "-q", "--no-prompt", "-c", config, ...flags, path, ...args], options));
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
  assertEquals((await example(dir, "backup one two", { PATH: `${dir}/bin:${Deno.env.get("PATH")}` })).stderr, "");
  assertEquals(
    await sh(dir, "ls -d failed; zstd -dc backups/one.tar.zst | tar -xO; zstd -dc backups/two.tar.zst | tar -xO"),
    "failed\n12",
  );
});
