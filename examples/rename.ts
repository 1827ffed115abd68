#!/usr/bin/env -S deno run --allow-read=. --allow-write=.
// Renames an identifier throughout the working directory: rename.ts OLD NEW [--in GLOB] [--write | --dry-run]
// By itself it lists the lines that would change. --dry-run goes through the edits, and prints them as a patch.

import { parseArgs } from "@std/cli/parse-args";
import { args, die, echo, glob, inplace, input, isRegularFile, lstat, nl, within } from "@terrapin/shell";

const flags = parseArgs(args(), {
  string: ["_", "in"],
  boolean: ["write", "dry-run"],
  default: { in: "**/*.{ts,tsx,js,jsx,md}" },
});
const [from, to] = flags._.map(String);
if (!from || !to) die("usage: rename.ts OLD NEW [--in GLOB] [--write | --dry-run]");

const wholeWord = new RegExp(`(?<![\\p{ID_Continue}$])${RegExp.escape(from)}(?![\\p{ID_Continue}$])`, "gu");
const files = glob(flags.in, { exclude: "**/node_modules", sorted: true })
  .filter(async (path) => isRegularFile(await lstat(path)));

async function preview(path: string): Promise<boolean> {
  const hits = await input(path).pipe(nl()).filter(([, line]) => line.search(wholeWord) >= 0).toArray();
  for (const [index, line] of hits) echo(`${path}:${index + 1}\n  - ${line}\n  + ${line.replace(wholeWord, () => to)}`);
  return hits.length > 0;
}

if (flags.write || flags["dry-run"]) {
  const dryRun = flags["dry-run"];
  const changed = await within({ dryRun }, () => files.filter((path) => inplace(wholeWord, () => to, path)).count());
  echo(`${dryRun ? "Would change" : "Changed"} ${changed} file(s).`);
} else {
  echo(`${await files.filter(preview).count()} file(s) would change. Add --write to change them.`);
}
