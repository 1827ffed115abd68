#!/usr/bin/env -S deno run --allow-read=. --allow-write=. --allow-run=git
// Raises the version in package.json, adds to the changelog, and pushes a tag:
// release.ts [patch|minor|major] [--yes] [--dry-run]

import { parseArgs } from "@std/cli/parse-args";
import * as sh from "@terrapin/shell";
const { $, args, choose, confirm, die, echo, readJson, readTextFile, step, testfile, within, writeJson } = sh;

const PARTS = ["major", "minor", "patch"];
const USAGE = "usage: release.ts [patch|minor|major] [--yes] [--dry-run]";
const flags = parseArgs(args(), {
  boolean: ["yes", "dry-run"],
  unknown: (word: string) => PARTS.includes(word) || die(USAGE),
});
const query = $.with({ harmless: true });

function raised(version: string, part: string): string {
  if (!/^\d+\.\d+\.\d+$/.test(version)) die(`Cannot raise the version ${version}`);
  const at = PARTS.indexOf(part);
  return version.split(".").map((number, i) => i < at ? number : i === at ? Number(number) + 1 : 0).join(".");
}

await within({ dryRun: flags["dry-run"] }, async () => {
  if (!await query`git diff --quiet HEAD`.ok()) die("Commit your changes first");

  const manifest = await readJson<{ version: string }>("package.json");
  const last = `v${manifest.version}`;
  const range = await query`git tag --list ${last}`.text() ? `${last}..HEAD` : "HEAD";
  const changes = await query`git log --reverse ${"--format=- %s"} ${range}`.text();
  if (changes === "") die(`Nothing has changed since ${last}`);

  const part = String(flags._[0] ?? await choose("Which part goes up?", PARTS, { default: "patch" }));
  manifest.version = raised(manifest.version, part);
  const tag = `v${manifest.version}`;
  if (!flags.yes && !flags["dry-run"] && !await confirm(`Release ${tag}?`)) die("Nothing was released");

  await writeJson("package.json", manifest);
  const earlier = await testfile("CHANGELOG.md") ? `\n${await readTextFile("CHANGELOG.md")}` : "";
  await sh.writeTextFile("CHANGELOG.md", `## ${tag}\n\n${changes}\n${earlier}`);

  await $`git add package.json CHANGELOG.md`;
  await $`git commit --quiet --message ${`Release ${tag}`}`;
  await $`git tag ${tag}`;
  await step("Pushing", () => $`git push --quiet --atomic origin HEAD ${tag}`);
  echo(flags["dry-run"] ? `${tag} would be released.` : `Released ${tag}.`);
});
