#!/usr/bin/env -S deno run --allow-read --allow-write=backups --allow-run=tar
// Archives folders side by side, each as NAME.tar.zst:
// backup.ts [--to backups] [--jobs 4] [--tries 3] [--dry-run] FOLDER...
// An archive is replaced only by a complete one, so a failed or interrupted run keeps the last good backup.
// zstd needs Deno 2.6.9.

import { retry } from "@std/async/retry";
import { parseArgs } from "@std/cli/parse-args";
import { args, Bytes, die, du, echo, mktree, progress, realpath, select, sz, testdir, within } from "@terrapin/shell";

const flags = parseArgs(args(), {
  string: ["_", "to"],
  boolean: ["dry-run"],
  default: { to: "backups", jobs: 4, tries: 3 },
});
if (flags._.length === 0) die("usage: backup.ts [--to backups] [--jobs 4] [--tries 3] [--dry-run] FOLDER...");

const folders = new Map<string, string>();
for (const given of flags._.map(String)) {
  const folder = await testdir(given) ? await realpath(given) : die(`${given} is not a folder`);
  const archive = `${flags.to}/${folder.split("/").at(-1) || "root"}.tar.zst`;
  if (folders.has(archive)) die(`${folder} and ${folders.get(archive)} would both become ${archive}`);
  folders.set(archive, folder);
}

async function back([archive, folder]: [string, string], signal: AbortSignal): Promise<string> {
  // tar fails if a file changes while it is being read, which is worth another try.
  const once = (): Promise<void> => {
    const tar = Bytes.inproc("tar", ["-cf", "-", "."], { cwd: folder, quiet: true, harmless: true, signal });
    return Bytes.output(archive, tar.pipe(Bytes.compress({ format: "zstd" })));
  };
  await retry(once, { maxAttempts: Number(flags.tries), minTimeout: 200 });
  return `${archive}  ${flags["dry-run"] ? "not written" : sz(await du(archive))}`;
}

await within({ dryRun: flags["dry-run"] }, async () => {
  await mktree(flags.to);
  await select(folders)
    .parallelMap(back, { concurrency: Number(flags.jobs), ordered: false })
    .pipe(progress({ label: "Backing up", total: folders.size }))
    .forEach(echo);
}).catch((error) => die((error.cause ?? error).message));
