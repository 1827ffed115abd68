// How an uncaught error and a forgotten `await` are shown, also after the script has gone through `deno bundle`.

import {
  assert,
  assertEquals,
  assertStringIncludes,
  config,
  finish,
  ONCE,
  plant,
  read,
  script,
  start,
  test,
} from "../support.ts";

const disposing = (message) => `{ [Symbol.dispose]() { throw new Error("${message} " + "broke"); } }`;

test("an uncaught SuppressedError shows every message, also if none is the library's", async (dir) => {
  const bodies = [
    [`using a = ${disposing("a")}; throw new Error("body " + "broke");`, "a broke"],
    [`using a = ${disposing("a")}; T.die("body " + "broke");`, "a broke"],
    [`using a = ${disposing("a")}, b = ${disposing("b")}; throw "body " + "broke";`, "a broke", "b broke"],
    [
      `try { using a = ${disposing("a")}; throw new Error("body " + "broke"); }
      catch (cause) { throw new Error("all " + "broke", { cause }); }`,
      "a broke",
      "all broke",
    ],
  ];
  for (const [body, ...messages] of bodies) {
    const { code, stderr } = await script(dir, `await T.$\`true\`;\n${body}`);
    assertEquals(code, 1);
    for (const part of ["body broke", ".ts:3:", ...messages]) assertStringIncludes(stderr, part);
  }
});

test("a bundled script gets its own line in errors and in warnings", async (dir) => {
  plant(dir, {
    "main.ts": `import { $, input, rm, select } from "@terrapin/shell";
      const cases = {
        command: async () => { await $\`false command\`; },
        stream: async () => { await input("stream").count(); },
        file: async () => { await rm("file"); },
        forgotten() {
          $\`true forgotten\`;
          select([1]).map((unread) => unread);
        },
      };
      await cases[Deno.args[0]]();`,
  });
  const deno = (...args) => finish(start(Deno.execPath(), args, { cwd: dir }));
  const bundling = await deno("bundle", "-q", "-c", config, "-o", "out.js", "main.ts");
  assertEquals(bundling.code, 0, bundling.stderr);
  const lines = read(`${dir}/out.js`).split("\n");
  const expected = [
    ["command", 1, "`false command`"],
    ["stream", 1, '("stream").count'],
    ["file", 1, '("file");'],
    ["forgotten", 0, "`true forgotten`", "=> unread"],
  ];
  // A folder with a dot in its name is never taken for one of the library's.
  for (const bundle of ["dist/out.js", "my.app/out.js"]) {
    plant(dir, { [bundle]: lines.join("\n") });
    for (const [name, status, ...texts] of expected) {
      const { code, stderr } = await deno("run", "-A", "--no-config", bundle, name);
      assertEquals(code, status, stderr);
      const shown = [...stderr.matchAll(/out\.js:(\d+):/g)].map(([, number]) => lines[number - 1]);
      for (const text of texts) assert(shown.some((line) => line.includes(text)), `${bundle}, ${text}: ${stderr}`);
    }
  }
}, ONCE);
