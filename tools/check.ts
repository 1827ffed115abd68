// Runs every check with the configuration that is named as the argument, and ends with the counts.

import { args, echo, exit, glob, mktempdir, proc, readTextFile, testfile } from "../mod.ts";
import manifest from "../deno.json" with { type: "json" };
import { SOURCES } from "./layers.ts";

const [config, ...testArguments] = args();
const entryPoints = Object.values(manifest.exports);
const scripts = await glob("{bench,examples,tools}/*.ts").toArray();

const sources = await glob(SOURCES).toArray();
const pages = await glob(["README.md", "docs/*.md"]).toArray();

const staticChecks: Record<string, string[]> = {
  "format": ["fmt", "--check", "-q"],
  "lint": ["lint", "-q", "-c", config],
  "types": ["check", "-q", "-c", config, ...entryPoints, ...scripts],
  "examples in JSDoc": ["check", "-q", "--doc", "-c", config, ...sources],
  "examples in the manual": ["check", "-q", "--doc-only", "-c", config, ...pages],
  "documentation lint": ["doc", "--lint", "-q", "--import-map", config, ...entryPoints],
  "publishing": ["publish", "--dry-run", "--allow-dirty", "-q", "-c", config],
};

const counts = { passed: 0, failed: 0, skipped: 0 };

for (const [name, command] of Object.entries(staticChecks)) {
  const passed = await proc(Deno.execPath(), command) === 0;
  counts[passed ? "passed" : "failed"]++;
  echo(`${name} ... ${passed ? "ok" : "FAILED"}`);
}

await using scratch = await mktempdir();
const report = `${scratch.path}/junit.xml`;
const flags = ["--allow-all", "--no-check", "--parallel", "--junit-path", report, "-c", config];
const code = await proc(Deno.execPath(), ["test", ...flags, ...testArguments, "tests", "--", config]);

const cases = await testfile(report) ? (await readTextFile(report)).split("<testcase ").slice(1) : [];
const outcomes = cases.map((xml) =>
  /<(failure|error)/.test(xml) ? "failed" : /<skipped/.test(xml) ? "skipped" : "passed"
);
for (const outcome of outcomes) counts[outcome]++;
// A test file that cannot be loaded fails the run without failing any one test.
if (code !== 0 && !outcomes.includes("failed")) counts.failed++;

echo(
  `${Object.keys(staticChecks).length} static checks and ${cases.length} tests, of which ${counts.skipped} skipped:`,
);
echo(`${counts.passed} passed, ${counts.failed} failed`);
exit(counts.failed === 0 ? 0 : 1);
