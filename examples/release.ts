#!/usr/bin/env -S deno run --allow-read=. --allow-write=. --allow-run=git
import * as sh from "@terrapin/shell";
const { $, choose, confirm, die, echo, isDryRun, readJson, script, step, transaction } = sh;

const PARTS = ["major", "minor", "patch"];

export const release = (): Promise<void> =>
  script({
    about: "Raises the version in package.json, adds to the changelog, and pushes a tag",
    args: { part: { choices: PARTS, required: false, about: "what goes up; asked for if left out" } },
    needs: ["git"],
    harmless: ["git diff", "git log", "git rev-parse", "git tag --list"],
  }, async ({ part }) => {
    if (!await $`git diff --quiet HEAD`.ok()) die("Commit your changes first");

    const manifest = await readJson<{ version: string }>("package.json");
    const last = `v${manifest.version}`;
    const range = await $`git tag --list ${last}`.text() ? `${last}..HEAD` : "HEAD";
    const changes = await $`git log --reverse ${"--format=- %s"} ${range}`.text();
    if (changes === "") die(`Nothing has changed since ${last}`);

    const version = raised(manifest.version, part ?? await choose("Which part goes up?", PARTS, { default: "patch" }));
    const tag = `v${version}`;
    if (!isDryRun() && !await confirm(`Release ${tag}?`)) die("Nothing was released");

    // In git's own folder, the old files are safe even from a hook that runs `git add --all`.
    const keepIn = await $`git rev-parse --git-dir`.text();
    await transaction(async () => {
      await sh.writeJson("package.json", { ...manifest, version });
      const earlier = await sh.testfile("CHANGELOG.md") ? `\n${await sh.readTextFile("CHANGELOG.md")}` : "";
      await sh.writeTextFile("CHANGELOG.md", `## ${tag}\n\n${changes}\n${earlier}`);
      await publish(tag, ["package.json", "CHANGELOG.md"]);
    }, { keepIn });
    echo(isDryRun() ? `${tag} would be released.` : `Released ${tag}.`);
  });

function raised(version: string, part: string): string {
  if (!/^\d+\.\d+\.\d+$/.test(version)) die(`Cannot raise the version ${version}`);
  const at = PARTS.indexOf(part);
  return version.split(".").map((number, i) => i < at ? number : i === at ? Number(number) + 1 : 0).join(".");
}

/**
 * A transaction undoes no command, so each is paired with its opposite. After an error, those run newest first.
 * After Ctrl-C they do not: the files come back, and the line that says so names the commands that ran.
 */
async function publish(tag: string, files: string[]): Promise<void> {
  await using undo = new AsyncDisposableStack();
  await $`git add ${files}`;
  undo.defer(async () => await $`git reset --quiet -- ${files}`);
  await $`git commit --quiet --message ${`Release ${tag}`}`;
  undo.defer(async () => await $`git reset --soft HEAD~`);
  await $`git tag ${tag}`;
  undo.defer(async () => await $`git tag --delete ${tag}`);
  await step("Pushing", () => $`git push --quiet --atomic origin HEAD ${tag}`);
  undo.move(); // All went well, so nothing is left to undo.
}

if (import.meta.main) await release();
