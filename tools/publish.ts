// Builds the package for JSR in a temporary folder, and publishes that.
//   publish.ts CONFIG [flags of deno publish]

import { $, args, die, exit, mktempdir, proc } from "../mod.ts";
import { layOutPackage } from "./jsr_package.ts";

const [config, ...flags] = args();

// Deno would refuse this by itself, but it sees only the temporary folder.
if (!flags.includes("--allow-dirty")) {
  const changes = await $`git status --porcelain`.text();
  if (changes) die(`Cannot publish with uncommitted changes, unless with --allow-dirty:\n${changes}`);
}

await using folder = await mktempdir();
await layOutPackage(config, folder.path);
exit(await proc(Deno.execPath(), ["publish", ...flags], { cwd: folder.path }));
