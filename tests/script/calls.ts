// Calls `script` with many command lines in one child, where `exit` can be caught.

import { printed } from "../support.ts";

/** Gives `{ values }` or `{ code, stderr }` for each command line. `spec` is code. */
export async function outcomes(dir, spec, lines) {
  const code = `let words, told;
    Object.defineProperty(Deno, "args", { get: () => words });
    Deno.exit = (code) => { throw { code }; };
    console.error = (_, line) => told.push(line);
    for (words of ${JSON.stringify(lines)}) {
      told = [];
      const failed = ({ code }) => ({ code, stderr: told.join("\\n").replace(/\\.script-.*?\\.ts/g, "x.ts") });
      T.echo(JSON.stringify(await T.script(${spec}, (values) => ({ values })).catch(failed)));
    }`;
  return (await printed(dir, code, { flags: [] })).trimEnd().split("\n").map((line) => JSON.parse(line));
}

/** Splits a command line at its spaces. */
export const wordsOf = (line) => line === "" ? [] : line.split(" ");
