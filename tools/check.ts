// Runs the static checks once, the tests on each Deno and once more on the bundle, and ends with the counts.
//   check.ts CONFIG [--deno=VERSION]... [--no-static] [--no-bundle] [test files, and flags of deno test]

import { $, args, echo, exit, glob, mktempdir, proc, readJson, readTextFile, testfile, writeJson } from "../mod.ts";
import manifest from "../deno.npm.json" with { type: "json" };
import { DENOS, NEWEST } from "./denos.ts";
import { layOutPackage } from "./jsr_package.ts";
import { type Counts, countTests } from "./junit.ts";
import { SOURCES } from "./layers.ts";

const [config, ...rest] = args();
const chosen = rest.flatMap((word) => /^--deno=(.+)/.exec(word)?.[1] ?? []);
const testArguments = rest.filter((word) => !/^--(deno=|no-static$|no-bundle$)/.test(word));
const entryPoints = Object.values(manifest.exports);
const scripts = await glob("{bench,examples,tools}/**/*.ts").toArray();

/** The path of a Deno, which npm fetches unless it is the one that runs this. */
async function denoAt(version: string): Promise<string> {
  if (version === Deno.version.deno) return Deno.execPath();
  return await $`npx -y deno@${version} eval --no-config ${"console.log(Deno.execPath())"}`.text();
}

/** Downloads all that a test may import. A download in the midst of one would print, and be counted as its output. */
async function fillCache(deno: string): Promise<void> {
  const packages = Object.values(manifest.imports).filter((target) => target.startsWith("npm:"));
  const tests = await glob("tests/**/*_test.ts").toArray();
  await $`${deno} cache -q --no-check -c ${config} ${packages} ${entryPoints} ${scripts} ${tests}`;
}

async function checkStatically(deno: string): Promise<Counts> {
  const sources = await glob(SOURCES).toArray();
  const pages = await glob(["README.md", "docs/*.md"]).toArray();
  const checks: Record<string, string[]> = {
    "format": ["fmt", "--check", "-q"],
    "lint": ["lint", "-q", "-c", config],
    "types": ["check", "-q", "-c", config, ...entryPoints, ...scripts],
    "examples in JSDoc": ["check", "-q", "--doc", "-c", config, ...sources],
    "examples in the manual": ["check", "-q", "--doc-only", "-c", config, ...pages],
    "documentation lint": ["doc", "--lint", "-q", "--import-map", config, ...entryPoints],
    "slow types": ["publish", "--dry-run", "--allow-dirty", "-q", "-c", config],
    "publishing": ["task", "-q", "-c", config, "publish", "--dry-run", "--allow-dirty", "-q"],
  };
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const [name, command] of Object.entries(checks)) {
    const passed = await proc(deno, command) === 0;
    counts[passed ? "passed" : "failed"]++;
    echo(`${name} ... ${passed ? "ok" : "FAILED"}`);
  }
  return counts;
}

async function runTests(deno: string, settings: string): Promise<Counts> {
  await using scratch = await mktempdir();
  const report = `${scratch.path}/junit.xml`;
  const flags = ["--allow-all", "--no-check", "--parallel", "--junit-path", report, "-c", settings];
  const files = testArguments.some((word) => /^(\.\/)?tests\//.test(word)) ? [] : ["tests"];
  const code = await proc(deno, ["test", ...flags, ...testArguments, ...files, "--", settings]);
  return countTests(await testfile(report) ? await readTextFile(report) : "", code);
}

/** Tests what JSR gets. A configuration names the package that it is in, so the tests' imports lead there. */
async function testBundle(deno: string): Promise<Counts> {
  await using folder = await mktempdir();
  const own = await layOutPackage(config, folder.path);
  // An import from the checkout would have Deno take the checkout's deno.json for the tests.
  const { imports } = await readJson<{ imports: Record<string, string> }>(config);
  const packages = Object.entries(imports).filter(([, target]) => !target.startsWith("."));
  const settings = `${folder.path}/deno.json`;
  await writeJson(settings, { ...own, imports: Object.fromEntries(packages), lock: false, nodeModulesDir: "none" });
  return await runTests(deno, settings);
}

const newest = await denoAt(NEWEST);
await fillCache(newest);

const results = new Map<string, Counts>();
if (!rest.includes("--no-static")) results.set("Static checks", await checkStatically(newest));
for (const version of chosen.length > 0 ? chosen : DENOS.toReversed()) {
  echo(`\nDeno ${version}`);
  results.set(`Deno ${version}`, await runTests(await denoAt(version), config));
}
if (!rest.includes("--no-bundle")) {
  echo("\nThe bundle");
  results.set("The bundle", await testBundle(newest));
}

echo();
for (const [name, { passed, failed, skipped }] of results) {
  echo(`${`${name}:`.padEnd(14)} ok ${passed}, not ok ${failed}, skipped ${skipped}`);
}
const total = (outcome: keyof Counts): number => [...results.values()].reduce((sum, each) => sum + each[outcome], 0);
echo(`${total("passed")} passed, ${total("failed")} failed`);
exit(total("failed") === 0 ? 0 : 1);
