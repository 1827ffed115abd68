import * as T from "@terrapin/shell";
import { assert, assertEquals, assertMatch, names, plant, read, root, script, test } from "../support.ts";
import { callAll, CALLS, REFUSED, REPORTED, TREE, WITHOUT_EFFECT } from "./effects.ts";
import { snapshot } from "./snapshot.ts";

const NAMESPACES = { "./bytes": "Bytes.", "./temp": "Temp.", "./pattern": "P." };

/** Every exported value of every entry point, by the name that it has under the main one. */
async function allExports() {
  const found = new Map();
  const add = (prefix, module) => {
    for (const [name, value] of Object.entries(module)) {
      if (value?.[Symbol.toStringTag] === "Module") add(`${name}.`, value);
      else found.set(prefix + name, value);
    }
  };
  for (const [entry, path] of Object.entries(JSON.parse(read(`${root}/deno.json`)).exports)) {
    add(NAMESPACES[entry] ?? "", await import(`${root}/${path}`));
  }
  return found;
}

test("every export is either without effect or tried in a dry run", async () => {
  const listed = [...WITHOUT_EFFECT, ...Object.keys(CALLS).filter((name) => !name.includes(" "))];
  assertEquals(listed.sort(), [...(await allExports()).keys()].sort());
});

test("no export changes anything in a dry run, though each does in a real one", async (dir) => {
  let requests = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(`${++requests}`),
  );
  const calls = Object.keys(CALLS);
  for (const [dryRun, byScope] of [[true, false], [true, true], [false, false], [false, true]]) {
    const base = `${dir}/${dryRun}-${byScope}`;
    const settings = { dryRun, byScope, url: `http://127.0.0.1:${server.addr.port}/` };
    requests = 0;
    const state = (i) => [snapshot(`${base}/${i}/tree`, { times: true }), names(`${base}/${i}/tmp`)];
    for (const i of calls.keys()) plant(`${base}/${i}`, { "tmp/": "" }), plant(`${base}/${i}/tree`, TREE);
    const before = calls.map((_, i) => state(i));
    const { code, stderr } = await script(
      dir,
      `import { ${callAll.name} } from "${import.meta.resolve("./effects.ts")}";
      await callAll("${base}", ${JSON.stringify(settings)});`,
    );
    assertEquals([code, requests], [0, dryRun ? 0 : 1], stderr);
    const said = stderr.split("\0").slice(1).map((part) => part.slice(part.indexOf("\n") + 1));
    for (const [i, name] of calls.entries()) {
      const about = `${name}: ${said[i]}`;
      assertEquals(names(`${base}/${i}`), ["tmp", "tree"], about);
      if (dryRun) assertEquals(state(i), before[i], about);
      else assert(JSON.stringify(state(i)) !== JSON.stringify(before[i]), `no real effect: ${about}`);
      if (dryRun && name in REFUSED) assertMatch(said[i], /^threw: .*dry run/m, about);
      else assert(!said[i].includes("threw: "), about);
      if (dryRun && name in REPORTED) assert(said[i] !== "", `not reported: ${about}`);
    }
  }
});

test("every action is reported under --allow-read alone, as it is under --allow-all", async (dir) => {
  plant(dir, TREE);
  const reportWith = async (flag) => {
    const code = `import { REPORTED } from "${import.meta.resolve("./effects.ts")}";
      for (const [name, call] of Object.entries(REPORTED)) {
        if (!/harmless|outside|handle|scope's file|pipe|Temp.open/.test(name)) {
          await T.within({ dryRun: true }, () => call({ url: "http://127.0.0.1:1/" }));
        }
      }`;
    const { code: status, stderr } = await script(dir, code, { flags: [flag] });
    assertEquals(status, 0, stderr);
    return stderr;
  };
  const narrow = await reportWith("--allow-read=.");
  assertMatch(narrow, /^-one\n\+new$[^]*^rm f$/m);
  assertEquals(narrow, await reportWith("--allow-all"));
});

test("every function refuses an argument too many, before it does anything", async (dir) => {
  const VARIADIC = ["$", "cat", "and", "or", "P.seq", "P.concat", "P.choice"];
  const isFunction = ([name, value]) =>
    typeof value === "function" && !VARIADIC.includes(name) && !String(value).startsWith("class");
  const accepted = [];
  await T.within({ cwd: dir, dryRun: true }, async () => {
    for (const [name, fn] of [...await allExports()].filter(isFunction)) {
      const error = await (async () => void await fn(...Array(8).fill("x")))().catch((error) => error);
      if (!(error instanceof TypeError)) accepted.push(name);
    }
  });
  assertEquals(accepted, []);
});
