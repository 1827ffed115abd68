// Runs each job as a whole process beside the peers: deno task bench [--rounds N] [WORD...]
// With words, it runs only the jobs whose titles hold one. It needs 4 GB in the temporary folder.

import { parseArgs } from "@std/cli/parse-args";
import { $, args, echo, err, mktempdir, pushd, pwd, readTextFile, stdout, writeTextFile } from "../mod.ts";
import { prepare } from "./data.ts";
import { JOBS } from "./jobs.ts";
import { measure, START_UP } from "./measure.ts";
import { report, type Results } from "./tables.ts";

const PEERS: Record<string, string> = {
  dax: "npm:dax@0.50.2",
  zx: "npm:zx@8.8.5",
  execa: "npm:execa@10.2.1",
  shelljs: "npm:shelljs@0.10.0",
};

const flags = parseArgs(args(), { default: { rounds: 9 } });
const [config, ...words]: string[] = flags._.map(String);
const jobs = JOBS.filter(({ title }) =>
  title === "import" || words.length === 0 || words.some((word) => title.includes(word))
);
const { imports } = JSON.parse(await readTextFile(config));
const project = pwd();
const deno = Deno.execPath();

await $`${deno} run -q -c ${config} --allow-all tools/build.ts`;
await using scratch = await mktempdir(undefined, "terrapin-bench");
using _ = pushd(scratch.path);

/** Each contender gets an import map with only its own library, so that none pays for resolving another. */
async function contender(name: string, file: string, own: Record<string, string>): Promise<[string, string[]]> {
  await writeTextFile(`${name}.json`, JSON.stringify({ imports: { ...imports, ...own } }));
  const flags = ["-q", "--allow-all", "--no-config", "--import-map", `${name}.json`];
  return [name, [deno, "run", ...flags, `${project}/bench/contenders/${file}.js`]];
}

const contenders = await Promise.all([
  contender("terrapin", "terrapin", { "@terrapin/shell": `${project}/mod.ts` }),
  contender("npm build", "terrapin", { "@terrapin/shell": `${project}/dist/mod.js` }),
  ...Object.entries(PEERS).map(([name, specifier]) => contender(name, name, { [name]: specifier })),
  contender("plain", "plain", {}),
]);

const results: Results = new Map();
for (const job of jobs) {
  err(`${job.title} …`);
  if (job.input) await prepare(job.input);
  const commands = new Map(contenders.map(([name, command]) => [name, [...command, job.task, job.input ?? ""]]));
  commands.set(START_UP, [...contenders[0][1], "nothing"]);
  if (job.beside) commands.set(job.beside, [...contenders[0][1], job.beside, job.input ?? ""]);
  if (job.gnu) commands.set("GNU", ["sh", "-c", job.gnu, "sh", job.input ?? ""]);
  results.set(job.title, await measure(job, commands, Number(flags.rounds) * (job.input ? 1 : 2)));
}

echo(`Deno ${Deno.version.deno}, ${Deno.build.target}, ${navigator.hardwareConcurrency} cores\n`);
await stdout(report(results, [...contenders.map(([name]) => name), "GNU"]));
