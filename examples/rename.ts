#!/usr/bin/env -S deno run --allow-read=. --allow-write=.
import { die, echo, glob, inplace, input, isDryRun, isRegularFile, lstat, nl, script } from "@terrapin/shell";

export const rename = (): Promise<void> =>
  script({
    about: "Renames an identifier throughout the working folder. By itself it lists the lines that would change, " +
      "and --dry-run prints the edits of --write as a patch.",
    args: { old: {}, new: {} },
    flags: {
      in: { default: "**/*.{ts,tsx,js,jsx,md}", about: "a glob of the files" },
      write: { type: "boolean", about: "change them" },
    },
  }, async ({ old, new: name, in: pattern, write }) => {
    if (!old || !name) die("A name cannot be empty");
    const word = new RegExp(`(?<![\\p{ID_Continue}$])${RegExp.escape(old)}(?![\\p{ID_Continue}$])`, "gu");
    const files = glob(pattern, { exclude: "**/node_modules", sorted: true })
      .filter(async (path) => isRegularFile(await lstat(path)));

    if (write || isDryRun()) {
      const changed = await files.filter((path) => inplace(word, () => name, path)).count();
      echo(`${isDryRun() ? "Would change" : "Changed"} ${changed} file(s).`);
    } else {
      const found = await files.filter((path) => listLines(path, word, name)).count();
      echo(`${found} file(s) would change. Add --write to change them.`);
    }
  });

/** Prints each line that would change, before and after, and tells whether there was one. */
async function listLines(path: string, word: RegExp, name: string): Promise<boolean> {
  const hits = await input(path).pipe(nl()).filter(([, line]) => line.search(word) >= 0).toArray();
  for (const [index, line] of hits) echo(`${path}:${index + 1}\n  - ${line}\n  + ${line.replace(word, () => name)}`);
  return hits.length > 0;
}

if (import.meta.main) await rename();
