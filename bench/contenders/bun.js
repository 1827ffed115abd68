// Bun's shell, and Bun's own API for what that has no command for.

import { countIn, isError, printFields, repeat, run, SLOW_ERROR } from "./run.js";

const { $ } = Bun;

async function linesOf(log) {
  const [{ createInterface }, { createReadStream }] = await Promise.all([import("node:readline"), import("node:fs")]);
  return createInterface({ input: createReadStream(log), crlfDelay: Infinity });
}

async function write(text) {
  await Bun.write("out", text);
}

// The paths make Bun start the real programs, and not its built-in cat and true.
const pipe = (log) => $`/bin/cat ${log} | grep ERROR | wc -l`.json();

await run({
  literal: async (log) => countIn(await linesOf(log), isError),
  regexp: async (log) => countIn(await linesOf(log), (line) => SLOW_ERROR.test(line)),
  print: async (log) => printFields(await linesOf(log)),
  substitute: async (log) => write((await Bun.file(log).text()).replace(/[0-9]+/g, "$&!")),
  sortUniq: async (log) =>
    write([...new Set((await Bun.file(log).text()).trimEnd().split("\n"))].sort().join("\n") + "\n"),
  child: (log) => countIn($`/bin/cat ${log}`.lines(), isError),
  pipe,
  narrowPipe: pipe,
  shellPipe: (log) => $`sh -c 'cat "$1" | grep ERROR | wc -l' sh ${log}`.json(),
  spawn: (times) => repeat(times, () => $`/bin/true`),
  walk: (dir) => [...new Bun.Glob("**").scanSync({ cwd: dir, onlyFiles: false, dot: true })].length,
});
