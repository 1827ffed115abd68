// Runs the static checks and the tests side by side, and ends with the failures and the counts.
//   check.ts CONFIG [--all] [--deno=VERSION]... [--no-static] [--no-bundle] [test files, and flags of deno test]

import {
  $,
  args,
  cp,
  cptree,
  die,
  echo,
  exit,
  glob,
  mkdir,
  mktempdir,
  output,
  pwd,
  readJson,
  readTextFile,
  select,
  testfile,
  time,
  writeJson,
} from "../mod.ts";
import manifest from "../deno.npm.json" with { type: "json" };
import { DENOS, NEWEST } from "./denos.ts";
import { layOutPackage, type Manifest } from "./jsr_package.ts";
import { type Counts, countTests, failuresIn } from "./junit.ts";
import { SOURCES } from "./layers.ts";
import { pathOfDeno, type Runtime, withOwnCache } from "./runtimes.ts";
import { type Batch, fullPasses, schedule, usualPasses } from "./test_plan.ts";

interface Outcome {
  counts: Counts;
  output: string;
  /** The names of the tests that failed. */
  failures?: string[];
}

/** One process: a static check, or a batch of test files. */
interface Check {
  group: string;
  name: string;
  run(): Promise<Outcome>;
}

const [config, ...rest] = args();
const chosenDenos = rest.includes("--all") ? DENOS : rest.flatMap((word) => /^--deno=(.+)/.exec(word)?.[1] ?? []);
const isTestPath = (word: string): boolean => /^(\.\/)?tests(\/|$)/.test(word);
const testFlags = rest.filter((word) => !isTestPath(word) && !/^--(deno=.*|all|no-static|no-bundle)$/.test(word));
const entryPoints = Object.values(manifest.exports);
const scripts = await glob("{bench,examples,tools}/**/*.ts").toArray();
const gathering = $.with({ stdin: "", stderr: "stdout" });

/** What is built once for all checks lies here. See `shared` in tests/support.ts. */
await using scratch = await mktempdir(undefined, "terrapin-check");
await Deno.chmod(scratch.path, 0o755);
const jsrPackage = `${scratch.path}/jsr`;

async function testFiles(): Promise<string[]> {
  const all = (await glob("tests/**/*_test.ts").toArray()).sort();
  const paths = rest.filter(isTestPath).map((path) => path.replace(/^\.\/|\/$/g, ""));
  const chosen = paths.flatMap((path) => {
    const files = all.filter((file) => file === path || file.startsWith(`${path}/`));
    return files.length > 0 ? files : die(`No test file is at "${path}"`);
  });
  return paths.length > 0 ? [...new Set(chosen)] : all;
}

/** Downloads all that a test may import. A download in the midst of one would print, and be counted as its output. */
async function fillCache(deno: string, files: string[]): Promise<void> {
  const packages = Object.values(manifest.imports).filter((target) => target.startsWith("npm:"));
  await $`${deno} cache -q --no-check -c ${config} ${packages} ${entryPoints} ${scripts} ${files}`;
}

/** Builds what JSR gets, and gives a configuration that names it as the package, so that the tests' imports lead there. */
async function prepareBundle(): Promise<string> {
  await mkdir(jsrPackage);
  await layOutPackage(config, jsrPackage);
  const folder = `${scratch.path}/bundle`;
  await cptree(jsrPackage, folder);
  // Tests that reach into the source need its imports. One that led to the checkout would have Deno take the checkout's
  // deno.json for the tests, so the stand-in for a part of @std is copied.
  const { imports } = await readJson<{ imports: Record<string, string> }>(config);
  await mkdir(`${folder}/tools`);
  for (const target of Object.values(imports)) if (target.startsWith(".")) await cp(target, `${folder}/${target}`);
  const settings = `${folder}/deno.json`;
  await writeJson(settings, { ...await readJson<Manifest>(settings), imports, lock: false, nodeModulesDir: "none" });
  return settings;
}

async function staticChecks(deno: string): Promise<Check[]> {
  const sources = await glob(SOURCES).toArray();
  const pages = await glob(["README.md", "CONTRIBUTING.md", "docs/*.md"]).toArray();
  const check = (name: string, words: string[], cwd: string = "."): Check => ({
    group: "Static checks",
    name,
    async run() {
      const { code, stdout } = await gathering`${deno} ${words}`.with({ cwd }).result();
      return { counts: { passed: Number(code === 0), failed: Number(code !== 0), skipped: 0 }, output: stdout };
    },
  });
  return [
    check("format", ["fmt", "--check", "-q"]),
    check("lint", ["lint", "-q", "-c", config]),
    check("types", ["check", "-q", "-c", config, ...entryPoints, ...scripts]),
    check("examples in JSDoc", ["check", "-q", "--doc", "-c", config, ...sources]),
    check("examples in the manual", ["check", "-q", "--doc-only", "-c", config, ...pages]),
    check("documentation lint", ["doc", "--lint", "-q", "--import-map", config, ...entryPoints]),
    // The check of types has covered the source.
    check("slow types", ["publish", "--dry-run", "--no-check", "--allow-dirty", "-q", "-c", config]),
    check("publishing", ["publish", "--dry-run", "-q"], jsrPackage),
  ];
}

function testCheck({ pass, files, filter }: Batch, { path: deno, env }: Runtime, settings: string): Check {
  return {
    group: `Deno ${pass.deno}, ${pass.library}`,
    name: files.map((file) => file.replace(/^tests\/|_test\.ts$/g, "")).join(", "),
    async run() {
      const stem = `${scratch.path}/${crypto.randomUUID()}`;
      const [batch, path] = [`${stem}.ts`, `${stem}.xml`];
      // Deno would load the library anew for each file that it is given.
      await output(batch, files.map((file) => `import ${JSON.stringify(`${pwd()}/${file}`)};`));
      const isFiltered = filter && !testFlags.some((flag) => flag.startsWith("--filter"));
      const flags = [...testFlags, ...isFiltered ? ["--filter", `/${filter}/`] : [], "--junit-path", path];
      const { code, stdout } =
        await gathering`${deno} test --allow-all --no-check -c ${settings} ${flags} ${batch} -- ${settings} ${scratch.path}`
          .with({ env }).result();
      const report = await testfile(path) ? await readTextFile(path) : "";
      return { counts: countTests(report, code), output: stdout, failures: failuresIn(report) };
    },
  };
}

async function allChecks(): Promise<Check[]> {
  const files = await testFiles();
  const planned = chosenDenos.length > 0 ? fullPasses(files, chosenDenos) : await usualPasses(files);
  const passes = planned.filter(({ library }) => library === "source" || !rest.includes("--no-bundle"));
  const newest = await pathOfDeno(NEWEST);
  await fillCache(newest, files);
  const denos = new Map<string, Runtime>([[NEWEST, { path: newest, env: {} }]]);
  for (const { deno } of passes) {
    if (!denos.has(deno)) denos.set(deno, await withOwnCache(deno, `${scratch.path}/cache-${deno}`));
  }
  const settings = { source: config, bundle: await prepareBundle() };
  const tests = schedule(passes).map((batch) =>
    testCheck(batch, denos.get(batch.pass.deno)!, settings[batch.pass.library])
  );
  return [...rest.includes("--no-static") ? [] : await staticChecks(newest), ...tests];
}

const results: (Check & Outcome)[] = [];
// More processes than cores, since a test spends part of its time waiting.
const concurrency = Math.ceil(navigator.hardwareConcurrency * 1.5);
await select(await allChecks()).forEach(async (check) => {
  const { value, seconds } = await time(check.run);
  results.push({ ...check, ...value });
  const verdict = value.counts.failed > 0 ? "FAILED" : "ok";
  echo(`${verdict.padEnd(6)} ${seconds.toFixed(1).padStart(5)} s  ${check.group}: ${check.name}`);
}, { concurrency });

const failed = results.filter(({ counts }) => counts.failed > 0);
for (const { group, name, output } of failed) echo(`\n===== ${group}: ${name} =====\n${output}`);
echo();
for (const { group, name, failures = [] } of failed) {
  echo(`FAILED ${group}: ${name}`);
  for (const test of failures) echo(`  ${test}`);
}

const total = (outcome: keyof Counts, some: typeof results = results): number =>
  some.reduce((sum, { counts }) => sum + counts[outcome], 0);
for (const [group, its] of Map.groupBy(results, ({ group }) => group)) {
  const counts = `ok ${total("passed", its)}, not ok ${total("failed", its)}, skipped ${total("skipped", its)}`;
  echo(`${`${group}:`.padEnd(21)} ${counts}`);
}
echo(`${total("passed")} passed, ${total("failed")} failed`);
exit(total("failed") === 0 ? 0 : 1);
