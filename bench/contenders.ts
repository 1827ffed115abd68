// Sets up each contender in the working directory, and gives the command that runs it.

import { $, err, mkdir, readJson, writeJson } from "../mod.ts";
import { withRegistry } from "../tools/registry.ts";

/** Terrapin as JSR gets it, published to a stand-in and run from Deno's cache. npm gets the same code. */
export const TERRAPIN = "terrapin";
/** The latest release, in the same way. */
export const RELEASED = "released";

const LIBRARIES: Record<string, string> = {
  dax: "npm:dax@0.50.2",
  zx: "npm:zx@8.8.5",
  execa: "npm:execa@10.2.1",
  shelljs: "npm:shelljs@0.10.0",
};
const BUN = "bun@1.5.0";
const RELEASE = "1ff4827f5f29dfe619c22fec8684d3ac3734b5fd";

/** What a user might choose instead of Terrapin. */
export const PEERS: readonly string[] = [...Object.keys(LIBRARIES), "Bun"];

/** How a contender is started. A task and its input are added to the command. */
export interface Start {
  command: string[];
  env?: Record<string, string>;
}

/** How a contender starts a job, given the file of the job's group. */
export type Contender = (group: string) => Start;

const deno = Deno.execPath();

/** Gives the flags for a contender on Deno. Each has its own import map, so that none pays for resolving another. */
async function flagsFor(name: string, imports: Record<string, string>): Promise<string[]> {
  await writeJson(`${name}.json`, { imports });
  return ["-q", "--no-config", "--import-map", `${name}.json`];
}

/** Publishes a checkout to a stand-in for JSR, and fills Deno's cache from there. */
function packageOf(name: string, checkout: string): Promise<Contender> {
  return withRegistry(async (env) => {
    // The stand-in has no @std, so the bundle takes that from npm.
    await $`${deno} task -q -c deno.npm.json publish -q --allow-dirty --no-check --token=none`
      .with({ cwd: checkout, env, quiet: true });
    const entryPoints = ["@terrapin/shell", ...name === TERRAPIN ? ["@terrapin/shell/testing"] : []];
    const flags = await flagsFor(name, Object.fromEntries(entryPoints.map((entry) => [entry, `jsr:${entry}`])));
    // The stand-in may have had the same port in an earlier run.
    await $`${deno} cache ${flags} --reload ${entryPoints.map((entry) => `jsr:${entry}`)}`.with({ env });
    return (group) => ({ command: [deno, "run", "--allow-all", ...flags, group], env });
  });
}

/** Gives nothing if the contender cannot be had here. */
export async function setUp(name: string, project: string, config: string): Promise<Contender | undefined> {
  if (name === TERRAPIN) return await packageOf(name, project);
  if (name === RELEASED) {
    const { code } = await $`git -C ${project} cat-file -e ${RELEASE}`.result();
    if (code !== 0) return void err("This clone lacks the release's commit, so nothing is compared with that.");
    await mkdir(name);
    await $`git -C ${project} archive ${RELEASE}`.pipe($`tar -xf - -C ${name}`);
    return await packageOf(name, name);
  }
  const script = `${project}/bench/contenders/${name.toLowerCase()}.js`;
  if (name === "Bun") {
    const bun = await $`npx -y ${BUN} -e ${"console.log(process.execPath)"}`.text();
    return () => ({ command: [bun, script] });
  }
  const { imports } = await readJson<{ imports: Record<string, string> }>(`${project}/${config}`);
  const streams = Object.entries(imports).filter(([specifier]) => specifier.startsWith("@std/streams"));
  // Unlike a deno.json, an import map needs an entry of its own for the paths within a package.
  const paths = streams.filter(([, target]) => target.startsWith("jsr:"))
    .map(([specifier, target]) => [`${specifier}/`, `${target.replace(":", ":/")}/`]);
  const flags = await flagsFor(
    name,
    name === "plain" ? Object.fromEntries([...streams, ...paths]) : { [name]: LIBRARIES[name] },
  );
  await $`${deno} cache ${flags} ${script}`;
  return () => ({ command: [deno, "run", "--allow-all", ...flags, script] });
}
