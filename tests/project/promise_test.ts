// A program written against the first release still type-checks and runs.

import { assert, assertEquals, config, finish, ONCE, read, root, sh, start, test } from "../support.ts";
import { LAYERS } from "../../tools/layers.ts";

const RECORD = "tests/project/released/api.ts";
const CALLBACKS = "tests/project/released/callbacks.ts";

/** Type-checks files in a checkout, and gives the compiler's complaints with the lines that they are about. */
async function complaintsIn(checkout, settings, files) {
  const { code, stderr } = await finish(
    start(Deno.execPath(), ["check", "-q", "-c", settings, ...files], { cwd: checkout }),
  );
  const lines = [...stderr.matchAll(/^ {4}at (file:.*):(\d+):\d+$/gm)]
    .map(([, url, line]) => read(new URL(url)).split("\n")[line - 1]);
  assert((code === 0) === (lines.length === 0), stderr);
  return { lines, stderr };
}

test("every released export is still there, with a type that its users' code fits", async () => {
  const { lines, stderr } = await complaintsIn(root, config, [RECORD, CALLBACKS]);
  assert(lines.length === 0, `${stderr}\nThese no longer hold:\n${lines.join("\n")}`);
}, ONCE);

/** What a line of the record names when it fails, and the change to an entry point that must make it fail. */
const BREAKS = {
  "$pattern.digit": ["pattern", `const lost = 0; export { lost as digit };`],
  "$temp.mktempdir": ["temp", `export declare function mktempdir(parent: string): Promise<real.TempPath>;`],
  "$bytes.CompressionFormat": ["bytes", `export type CompressionFormat = real.CompressionFormat | "xz";`],
  "$bytes.defaultWindowBits": ["bytes", `export type defaultWindowBits = number;`],
  "$prelude.du(": ["prelude", `export declare function du(path: string | URL): Promise<bigint>;`],
  "four($prelude.mkdir)": [
    "prelude",
    `export declare function mkdir(path: string | URL, how?: { a?: 1 }): Promise<void>;`,
  ],
  '$prelude.GrepOptions, "invert">, ': ["prelude", `export interface GrepOptions { invert?: boolean | "only" }`],
  "): $prelude.OutputOptions => it": ["prelude", `export interface OutputOptions extends real.OutputOptions { a: 1 }`],
  "it.concurrency = ": ["prelude", `export type ParallelOptions = Readonly<real.ParallelOptions>;`],
  "[it.json()": ["prelude", `export type Command = Omit<real.Command, "json">;`],
  "it.count()": [
    "prelude",
    `export type Shell<T> = Omit<real.Shell<T>, "count"> & { count(): number }; export const Shell = real.Shell;`,
  ],
  "$main.Folds.sum": ["", `export const Folds: Omit<typeof real.Folds, "sum"> = real.Folds;`],
};

test("that check fails for each kind of break, on each entry point", async (dir) => {
  await sh(root, `cp -R mod.ts deno*.json tools tests ${Object.keys(LAYERS).join(" ")} '${dir}'`);
  const settings = JSON.parse(read(config));
  for (const [folder, changes] of Map.groupBy(Object.values(BREAKS), ([folder]) => folder)) {
    // A module's own exports hide those that it takes over with a star.
    const path = folder ? `./${folder}/broken.ts` : "./broken.ts";
    const head = `import * as real from "./mod.ts";\nexport * from "./mod.ts";\n`;
    Deno.writeTextFileSync(`${dir}/${path}`, head + changes.map(([, code]) => code).join("\n"));
    settings.exports[folder ? `./${folder}` : "."] = path;
  }
  Deno.writeTextFileSync(`${dir}/deno.json`, JSON.stringify(settings));
  const { lines } = await complaintsIn(dir, "deno.json", [RECORD]);
  assertEquals(Object.keys(BREAKS).filter((part) => !lines.some((line) => line.includes(part))), []);
  assert(!lines.some((line) => line.includes("$prelude.rmdir")), "an export that did not change is blamed");
}, ONCE);

test("released functions still run as callbacks", async (dir) => {
  const command = ["run", "-q", "--no-prompt", "-c", config, "--allow-read", `--allow-write=${dir}`, "--allow-env"];
  const { stdout, stderr } = await finish(start(Deno.execPath(), [...command, `${root}/${CALLBACKS}`], { cwd: dir }));
  assertEquals(stderr, "to stderr\nlines to stderr\n");
  assertEquals(stdout.split("\n"), [
    "removed 1",
    "false,true true,false true,true true,true",
    "4,0 2 6 true 2",
    "4 B 0 B 1000 2000 2",
    '[[4,0],[1,2],[3,4],["x\\n","y\\n"]]',
    "[[null],[null]]",
    ...["array", "set", "map", "lines", "parallel lines"],
    "left 0",
    "",
  ]);
});
