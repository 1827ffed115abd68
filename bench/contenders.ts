// Sets up each contender in the working directory, and gives the command that runs it.

import { $, mkdir, readTextFile, within, writeTextFile } from "../mod.ts";
import { withRegistry } from "../tools/registry.ts";

/** Terrapin from source, as from a clone. */
export const SOURCE = "terrapin";
/** Terrapin as JSR gets it, published to a stand-in and run from Deno's cache. */
const JSR = "JSR";
/** Terrapin as the bundle from `npm pack`. */
const BUILD = "npm build";
/** The ways to install Terrapin as a package. */
export const PACKAGES: readonly string[] = [JSR, BUILD];

const LIBRARIES: Record<string, string> = {
  dax: "npm:dax@0.50.2",
  zx: "npm:zx@8.8.5",
  execa: "npm:execa@10.2.1",
  shelljs: "npm:shelljs@0.10.0",
};
const BUN = "bun@1.5.0";
/** The first release. */
const RELEASED = "9d40d496abd145d5640d602f9cf5434c8f491aac";

/** What a user might choose instead of Terrapin. */
export const PEERS: readonly string[] = [...Object.keys(LIBRARIES), "Bun"];

/** How a contender is started. A task and its input are added to the command. */
export interface Start {
  command: string[];
  env?: Record<string, string>;
}

/** Gives nothing if the contender cannot be had here. */
export async function setUp(name: string, project: string, config: string): Promise<Start | undefined> {
  const deno = Deno.execPath();
  const script = (file: string): string => `${project}/bench/contenders/${file}.js`;

  /** Each gets an import map with only its own library, so that none pays for resolving another. */
  const onDeno = async (file: string, own: Record<string, string>, folder: string = project): Promise<Start> => {
    const { imports } = JSON.parse((await readTextFile(`${folder}/${config}`)).replaceAll('"./', `"${folder}/`));
    await writeTextFile(`${name}.json`, JSON.stringify({ imports: { ...imports, ...own } }));
    const flags = ["-q", "--no-config", "--import-map", `${name}.json`];
    // The stand-in for JSR may have had the same port in an earlier run.
    await $`${deno} cache ${flags} ${name === JSR ? ["--reload"] : []} ${script(file)}`;
    return { command: [deno, "run", "--allow-all", ...flags, script(file)] };
  };

  switch (name) {
    case SOURCE:
      return await onDeno("terrapin", { "@terrapin/shell": `${project}/mod.ts` });
    case JSR:
      return await withRegistry((env) =>
        within({ env }, async () => {
          // The stand-in has no @std, so the bundle takes that from npm.
          await $`${deno} task -q -c deno.npm.json publish -q --allow-dirty --token=none`.with({
            cwd: project,
            quiet: true,
          });
          return { ...await onDeno("terrapin", { "@terrapin/shell": "jsr:@terrapin/shell" }), env };
        })
      );
    case BUILD:
      await $`${deno} run -q -c ${config} --allow-all tools/build.ts`.with({ cwd: project });
      return await onDeno("terrapin", { "@terrapin/shell": `${project}/dist/mod.js` });
    case "released": {
      const { code } = await $`git cat-file -e ${RELEASED}`.with({ cwd: project }).result();
      if (code !== 0) return undefined;
      await mkdir("released");
      await $`git -C ${project} archive ${RELEASED}`.pipe($`tar -xf - -C released`);
      return await onDeno("terrapin", { "@terrapin/shell": "./released/mod.ts" }, "./released");
    }
    case "Bun":
      return { command: [await $`npx -y ${BUN} -e ${"console.log(process.execPath)"}`.text(), script("bun")] };
    case "plain":
      return await onDeno("plain", {});
    default:
      return await onDeno(name, { [name]: LIBRARIES[name] });
  }
}
