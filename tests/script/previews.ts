// Previews a script, and then runs it for real with exactly the flags that the preview has printed.

import { assert, config, finish, start } from "../support.ts";

/** Saves a script beside the folder in which it is to run, and gives its path. `spec` and `body` are code. */
export function saveScript(dir, body, spec = "{}", before = "") {
  const code =
    `import * as T from "@terrapin/shell";\n${before}await T.script(${spec}, async (values) => {\n${body}\n});`;
  Deno.writeTextFileSync(`${dir}/main.ts`, code);
  return `${dir}/main.ts`;
}

/** Runs the script at a path. `flags` is text for a shell. The other options are those of `Deno.Command`. */
export function runWith(flags, path, { args = [], stdin, ...options } = {}) {
  const line = `deno=$1; shift; exec "$deno" run -q --no-prompt ${flags} -c "$@"`;
  return finish(start("bash", ["-c", line, "bash", Deno.execPath(), config, path, ...args], options), stdin);
}

/** The lists of a summary, by the verb in their heading: make, change, remove, Skipped and needs. */
export function listsIn(stderr) {
  const summary = stderr.slice(stderr.lastIndexOf("\nSummary of the dry run"));
  const lists = summary.matchAll(/^(?:Would ([a-z ]+) \d.*|(Skipped) .*|The real run (needs)):\n((?: {2}.*\n)+)/gm);
  return Object.fromEntries(
    lists.map(([, a, b, c, lines]) => [a ?? b ?? c, lines.trimEnd().split("\n").map((line) => line.slice(2))]),
  );
}

/** Runs a script with `--dry-run`. The result also has the `lists` of its summary, and the `flags` as printed. */
export async function preview(path, { dryFlags = "--allow-all", args = [], ...options } = {}) {
  const result = await runWith(dryFlags, path, { ...options, args: ["--dry-run", ...args] });
  assert(result.stderr.includes("\nSummary of the dry run"), `there is no summary: ${result.stderr}`);
  const lists = listsIn(result.stderr);
  return { ...result, lists, flags: lists.needs?.[0] ?? "" };
}

/** Asserts that a script succeeds with just the flags that its preview prints. Gives both runs, and the flags. */
export async function runsWithPrintedFlags(path, options = {}) {
  const dry = await preview(path, options);
  assert(dry.code === 0, dry.stderr);
  const real = await runWith(dry.flags, path, options);
  assert(real.code === 0 && !/NotCapable|left behind/.test(real.stderr), `with ${dry.flags}: ${real.stderr}`);
  return { dry, real, flags: dry.flags };
}
