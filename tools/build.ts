// Builds dist/ for npm: JavaScript from `deno bundle`, and types from `deno pack`, whose JavaScript would leave the
// imports of @std unresolved. The entry points share their chunks, so that there is one Shell class.

import { $, cp, find, mktempdir, mktree, readTextFile, rmtree, testpath, writeTextFile } from "../mod.ts";
import { parentOf } from "../host/path.ts";
import config from "../deno.npm.json" with { type: "json" };

const deno = Deno.execPath();
const quietly = $.with({ quiet: true });

if (await testpath("dist")) await rmtree("dist");
await quietly`${deno} bundle -c deno.npm.json --code-splitting --outdir dist ${Object.values(config.exports)}`.text();

// The bundle holds code of two other projects, whose licences ask that their notices go with it.
await import("diff");
const mit = await readTextFile("LICENSE");
const bsd = await readTextFile(new URL("../LICENSE", import.meta.resolve("diff")));
await writeTextFile(
  "dist/NOTICES",
  `Deno's standard library\n\n${
    mit.replace(/^Copyright.*/m, "Copyright 2018-2026 the Deno authors")
  }\n\ndiff\n\n${bsd}`,
);

await using scratch = await mktempdir();
await quietly`${deno} pack -c deno.npm.json --allow-dirty --no-source-maps -o ${scratch.path}/pack.tgz`.text();
await quietly`tar -xzf pack.tgz`.with({ cwd: scratch.path });
const packed = `${scratch.path}/package`;
for await (const path of find(/\.d\.ts$/, packed)) {
  const target = `dist/types${path.slice(packed.length)}`;
  await mktree(parentOf(target));
  await cp(path, target);
}
