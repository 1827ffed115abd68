// What a test of a script costs.

import * as T from "@terrapin/shell";
import { run } from "../contenders/run.js";

const { $ } = T;

const PARTS = ["major", "minor", "patch"];

/** The steps of examples/release.ts. */
const release = () =>
  T.script({ args: { part: { choices: PARTS } }, needs: ["git"] }, async ({ part }) => {
    if (!await $`git diff --quiet HEAD`.ok()) T.die("Commit your changes first");
    const manifest = await T.readJson("package.json");
    const last = `v${manifest.version}`;
    const range = await $`git tag --list ${last}`.text() ? `${last}..HEAD` : "HEAD";
    const changes = await $`git log --reverse ${"--format=- %s"} ${range}`.text();
    const at = PARTS.indexOf(part);
    manifest.version = manifest.version.split(".").map((n, i) => i < at ? n : i === at ? Number(n) + 1 : 0).join(".");
    const tag = `v${manifest.version}`;
    if (!await T.confirm(`Release ${tag}?`)) T.die("Nothing was released");

    await T.writeJson("package.json", manifest);
    const earlier = await T.testfile("CHANGELOG.md") ? `\n${await T.readTextFile("CHANGELOG.md")}` : "";
    await T.writeTextFile("CHANGELOG.md", `## ${tag}\n\n${changes}\n${earlier}`);
    await $`git add package.json CHANGELOG.md`;
    await $`git commit --quiet --message ${`Release ${tag}`}`;
    await $`git tag ${tag}`;
    await T.step("Pushing", () => $`git push --quiet --atomic origin HEAD ${tag}`);
    T.echo(`Released ${tag}.`);
  });

const WORLD = {
  args: ["minor"],
  stdin: ["y"],
  files: { "package.json": '{\n  "version": "1.3.2"\n}\n', "CHANGELOG.md": "## v1.3.2\n\n- Start\n" },
  commands: { git: "", "git tag --list": "v1.3.2\n", "git log": "- Add a thing\n- Mend another\n" },
};

/** Gives how many of the rehearsals made the release. */
async function rehearseReleases(times) {
  // The released package has no such entry point, and loads this file too.
  const { rehearse } = await import("@terrapin/shell/testing");
  let made = 0;
  for (let i = 0; i < Number(times); i++) {
    const { files, commands } = await rehearse(WORLD, release);
    if (files["package.json"].includes("1.4.0") && commands.at(-1).argv.at(-1) === "v1.4.0") made++;
  }
  return made;
}

export const JOBS = [{
  title: "1,000 rehearsals of a release",
  task: "rehearseReleases",
  input: 1000,
  compare: [{ against: "a tenth of them", own: { task: "rehearseReleases", input: 100, differs: true }, atMost: 11 }],
  isNew: true,
}];

export const TASKS = { rehearseReleases };

if (import.meta.main) await run(TASKS);
