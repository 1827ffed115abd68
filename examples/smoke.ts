#!/usr/bin/env -S deno run --allow-run
// Starts a server, waits until it prints its address, runs checks against it side by side, and stops it:
// smoke.ts --check "lint=deno lint" --check "api=./check_api.sh" -- SERVER [ARGUMENT...]

import { parseArgs } from "@std/cli/parse-args";
import { $, args, die, select, step } from "@terrapin/shell";

const flags = parseArgs(args(), { string: ["check"], collect: ["check"], "--": true });
const checks = (flags.check as string[]).map((check) =>
  /^([^=]+)=(.+)/s.exec(check) ?? die(`${check} is not NAME=LINE`)
);
if (checks.length === 0 || flags["--"].length === 0) die("usage: smoke.ts --check NAME=LINE... -- SERVER...");

// However the script ends, the server is stopped. If it has crashed meanwhile, the end of the scope throws.
await using _server = await step(
  "Starting the server",
  () => $`${flags["--"]}`.with({ prefix: "server" }).start({ ready: /https?:\/\// }),
);

const failed = await select(checks)
  .parallelMap(async ([, name, line]) => await $`sh -c ${line}`.with({ prefix: name }).ok() ? [] : [name])
  .flatMap((names) => names)
  .toArray();
if (failed.length > 0) die(`Failed: ${failed.join(", ")}`);
