// What a test of a script costs.

import { run } from "../contenders/run.js";

const WORLD = {
  args: ["minor"],
  stdin: ["y"],
  files: { "package.json": '{\n  "version": "1.3.2"\n}\n', "CHANGELOG.md": "## v1.3.2\n\n- Start\n", ".git/": "" },
  commands: {
    git: "",
    "git tag --list": "v1.3.2\n",
    "git log": "- Add a thing\n- Mend another\n",
    "git rev-parse": ".git\n",
  },
};

/** Gives how many of the rehearsals made the release. */
async function rehearseReleases(times) {
  // The released package loads this file too, and has neither `rehearse` nor what the example imports.
  const { rehearse } = await import("@terrapin/shell/testing");
  const { release } = await import("../../examples/release.ts");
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
  expects: (times) => times,
  compare: [{ against: "a tenth of them", own: { task: "rehearseReleases", input: 100, differs: true }, atMost: 11 }],
  isNew: true,
}];

export const TASKS = { rehearseReleases };

if (import.meta.main) await run(TASKS);
