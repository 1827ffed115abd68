import { assertEquals, fails, plant, root, sh, SOURCE_ONLY, test } from "../support.ts";

test("a load that failed is tried again, and one that succeeded is not", async () => {
  const { onDemand } = await import(`${root}/host/lazy.ts`);
  let calls = 0;
  const load = onDemand(() => ++calls === 1 ? Promise.reject(new Error("not now")) : Promise.resolve(calls));
  await Promise.all([fails(load(), "not now"), fails(load(), "not now")]);
  assertEquals([await load(), await load()], [2, 2]);
}, SOURCE_ONLY);

test("a part of an npm package that could not be loaded for lack of descriptors loads later", async (dir) => {
  plant(dir, {
    "package.json": '{ "dependencies": { "parts": "1" } }',
    "node_modules/parts/package.json": '{ "name": "parts", "version": "1.0.0", "type": "module", "main": "main.js" }',
    "node_modules/parts/main.js": 'export const importPart = () => import("./part.js");',
    "node_modules/parts/part.js": "export const answer = 42;",
    "main.js": `import { onDemand } from "${root}/host/lazy.ts";
      import { importPart } from "parts";
      const load = onDemand(importPart);
      const files = [];
      try { for (;;) files.push(Deno.openSync("main.js")); } catch {}
      console.log(await load().then(() => "loaded", () => "failed"));
      for (const file of files) file.close();
      console.log((await load()).answer);`,
  });
  assertEquals(await sh(dir, `ulimit -n 128; '${Deno.execPath()}' run -A --no-lock main.js`), "failed\n42\n");
}, SOURCE_ONLY);
