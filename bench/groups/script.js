// What `script` adds to a start, and to a dry run.

import * as T from "@terrapin/shell";
import { run } from "../contenders/run.js";

const SPEC = {
  about: "Installs a release of the site",
  args: { version: { about: "such as 1.4.0", default: "1.0.0" } },
  flags: { to: { default: "site", about: "where it goes" }, port: { default: 8080, short: "p" } },
};

/** The real arguments name the task, so others take their place. */
function scriptWith(args, work = () => {}) {
  Object.defineProperty(Deno, "args", { value: args });
  return T.script(SPEC, work);
}

export const JOBS = [
  {
    title: "script --help",
    task: "help",
    prints: true,
    answer: "grep -c -e --dry-run out",
    expects: () => "1",
    isLatency: true,
    isNew: true,
    close: true,
    compare: [{ against: "the import alone", own: { task: "nothing", differs: true } }],
  },
  {
    title: "script --dry-run, with the summary of 100,000 files",
    task: "previewCopy",
    input: "template",
    isNew: true,
    compare: [{ against: "a plain dry run", own: { task: "dryCopy" } }],
  },
];

export const TASKS = {
  help: () => scriptWith(["--help"]),
  previewCopy: (template) => scriptWith(["--dry-run"], () => T.cptree(template, "out")),
  dryCopy: (template) => T.within({ dryRun: true }, () => T.cptree(template, "out")),
};

if (import.meta.main) await run(TASKS);
