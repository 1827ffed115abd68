#!/usr/bin/env -S deno run --allow-read --allow-write=backups
// An archive is replaced only by a complete one, so a failed or interrupted run keeps the last good backup.
// zstd needs Deno 2.6.9.

import { retry } from "@std/async/retry";
import { basename } from "@std/path/basename";
import * as sh from "@terrapin/shell";
const { die, du, echo, isDryRun, lock, lstat, mktree, pack, progress, realpath, script, select, sz, testdir } = sh;

export const backup = (): Promise<void> =>
  script({
    about: "Archives folders side by side, each as NAME.tar.zst",
    args: { folder: { many: true, parse: realFolder } },
    flags: {
      to: { default: "backups", about: "where the archives go" },
      jobs: { default: 4, about: "how many to make at once" },
      tries: { default: 3, about: "how often to try each" },
    },
  }, async ({ folder: folders, to, jobs, tries }) => {
    const archives = Map.groupBy(folders, (folder) => `${to}/${basename(folder).replace("/", "root")}.tar.zst`);
    for (const [archive, same] of archives) if (same.length > 1) die(`${same.join(" and ")} would share ${archive}`);

    await mktree(to);
    await using _held = await lock(`${to}/.lock`);
    await select(archives)
      .parallelMap(async ([archive, [folder]]) => {
        // Packing fails if a file changes size while it is read, which is worth another try.
        await retry(() => pack(folder, archive, { filter: holdsData }), { maxAttempts: tries, minTimeout: 200 });
        return `${archive}  ${isDryRun() ? "not written" : sz(await du(archive))}`;
      }, { concurrency: jobs, ordered: false })
      .pipe(progress({ label: "Backing up", total: archives.size }))
      .forEach(echo)
      .catch((error) => die((error.cause ?? error).message));
  });

async function realFolder(path: string): Promise<string> {
  if (!await testdir(path)) throw new Error("it is not a folder");
  return await realpath(path);
}

/** Leaves out sockets, FIFOs and devices, which `pack` would refuse. */
async function holdsData(path: string): Promise<boolean> {
  const { isFile, isDirectory, isSymlink } = await lstat(path);
  return isFile || isDirectory || isSymlink;
}

if (import.meta.main) await backup();
