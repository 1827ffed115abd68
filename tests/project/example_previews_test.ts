// Each example's dry run reaches its end with no permission to write, and names what the real run then does.

import { assertEquals, assertMatch, ONCE, plant, read, root, sh, survey, test } from "../support.ts";
import { preview, runWith } from "../script/previews.ts";
import { plantPackage, serveRelease } from "./example_inputs.ts";
import { plantRepositories, REPORT } from "./repositories.ts";

/** Every file in a folder but git's own. */
const filesIn = (dir) =>
  Object.fromEntries(Object.entries(survey(dir)).filter(([path]) => !/(^|\/)\.git\//.test(path)));

function changes(before, after) {
  const paths = Object.keys({ ...before, ...after }).sort();
  return {
    make: paths.filter((path) => !(path in before)),
    change: paths.filter((path) => path in before && path in after && before[path] !== after[path]),
    remove: paths.filter((path) => !(path in after)),
  };
}

/** Previews an example, and runs it with exactly the flags that were printed. `needs` is for its harmless work. */
async function previewAndRun(name, { needs = "", ...options }) {
  const path = `${root}/examples/${name}.ts`;
  const before = filesIn(options.cwd);
  const dry = await preview(path, { ...options, dryFlags: `--allow-read --allow-env ${needs}` });
  assertEquals([dry.code, filesIn(options.cwd)], [0, before], dry.stderr);
  assertMatch(dry.stderr, /\nSummary of the dry run\n/, "the summary is partial");

  const real = await runWith(dry.flags, path, options);
  assertEquals(real.code, 0, `with ${dry.flags}: ${real.stderr}`);
  const { make = [], change = [], remove = [], Skipped: skipped = [] } = dry.lists;
  assertEquals({ make, change, remove }, changes(before, filesIn(options.cwd)));
  return { dry, real, skipped, flags: dry.flags };
}

test("report's preview prints the whole report", async (dir) => {
  await plantRepositories(dir);
  const { dry, real, skipped } = await previewAndRun("report", { cwd: dir, args: ["work"], needs: "--allow-run=git" });
  assertEquals([dry.stdout, real.stdout, skipped], [REPORT, REPORT, []]);
}, ONCE);

test("log_summary's preview asks to read only its logs", async (dir) => {
  plant(dir, { "a.log": 'a - - [03/Mar/2026:09:15:02 +0000] "GET /x HTTP/1.1" 200 15\n' });
  const { dry, real, flags } = await previewAndRun("log_summary", { cwd: dir, args: ["a.log"] });
  assertMatch(real.stdout, /^1 requests/);
  assertEquals([dry.stdout, flags], [real.stdout, "--allow-read=a.log"]);
}, ONCE);

test("rename's preview names the files that change", async (dir) => {
  plant(dir, { "src/a.ts": "old()\n", "src/b.ts": "older()\n" });
  const { dry } = await previewAndRun("rename", { cwd: dir, args: ["old", "new", "--write"] });
  assertEquals(dry.lists.change, ["src/a.ts"]);
}, ONCE);

test("backup's preview names its archives, and no program", async (dir) => {
  plant(dir, { "one/f": "1", "two/g": "2", "backups/two.tar.zst": "last" });
  const { flags } = await previewAndRun("backup", { cwd: dir, args: ["one", "two"] });
  assertEquals(flags, "--allow-read=backups,one,two --allow-write=backups");
}, ONCE);

test("release's preview names the commands that the real run then runs", async (dir) => {
  const cwd = await plantPackage(dir);
  const options = { cwd, args: ["minor", "--yes", "--verbose"], needs: "--allow-run=git" };
  const { real, skipped, flags } = await previewAndRun("release", options);
  assertEquals(flags, "--allow-read=. --allow-write=. --allow-run=git");
  assertEquals(skipped, real.stderr.match(/^git (?!diff|log|rev-parse|tag --list).*/gm));
  assertEquals(await sh(dir, "git -C origin tag"), "v1.3.0\n");
}, ONCE);

test("install's preview shows the new files, and leaves the server alone", async (dir) => {
  await using releases = await serveRelease(dir, `echo "$@" >>../reloads`);
  const { dry, skipped } = await previewAndRun("install", { ...releases.options, needs: "--allow-net=127.0.0.1" });
  assertMatch(dry.stderr, /^-Old\n\+New$/m);
  assertEquals([skipped, read(`${dir}/reloads`)], [["systemctl reload site"], "reload site\n"]);
  assertEquals(survey(releases.work), {
    "install.lock": "",
    "site/app.conf": "port 80\n",
    "site/index.html": "New\n",
    "versions.txt": "site 1.4.0\n",
  });
}, ONCE);

test("smoke's preview names its server and its checks", async (dir) => {
  const server = "echo http://127.0.0.1; exec sleep 60";
  const args = ["--check", "a=echo fine", "--", "sh", "-c", server];
  const { real, skipped, flags } = await previewAndRun("smoke", { cwd: dir, args });
  assertEquals([skipped, flags], [[`sh -c '${server}'`, "sh -c 'echo fine'"], "--allow-run=sh"]);
  assertEquals(real.stdout, "[server] http://127.0.0.1\n[a] fine\n");
}, ONCE);
