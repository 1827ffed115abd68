#!/usr/bin/env -S deno run --allow-run
// smoke.ts --check "lint=deno lint" --check "api=./check_api.sh" -- deno serve main.ts

import { $, die, script, select, step } from "@terrapin/shell";

export const smoke = (): Promise<void> =>
  script({
    about: "Starts a server, waits until it prints its address, runs checks against it side by side, and stops it",
    args: { server: { many: true, about: "its command, after --" } },
    flags: { check: { many: true, required: true, parse: parseCheck, about: "a name and a line of sh, as NAME=LINE" } },
  }, async ({ server, check: checks }) => {
    // However the script ends, the server is stopped. If it has crashed meanwhile, the end of the scope throws.
    await using _server = await step(
      "Starting the server",
      () => $`${server}`.with({ prefix: "server" }).start({ ready: /https?:\/\// }),
    );

    const failed = await select(checks)
      .parallelMap(async ({ name, line }) => await $`sh -c ${line}`.with({ prefix: name }).ok() ? [] : [name])
      .flatMap((names) => names)
      .toArray();
    if (failed.length > 0) die(`Failed: ${failed.join(", ")}`);
  });

function parseCheck(text: string): { name: string; line: string } {
  const [, name, line] = /^([^=]+)=(.+)/s.exec(text) ?? die("it is not NAME=LINE");
  return { name, line };
}

if (import.meta.main) await smoke();
