import $ from "dax";
import { countIn, isError, printFields, repeat, run, SLOW_ERROR } from "./run.js";

function walk(dir) {
  let count = 0;
  for (const entry of dir.readDirSync()) count += 1 + (entry.isDirectory() ? walk(entry.path) : 0);
  return count;
}

await run({
  literal: (log) => countIn($.path(log).linesIter(), isError),
  regexp: (log) => countIn($.path(log).linesIter(), (line) => SLOW_ERROR.test(line)),
  print: (log) => printFields($.path(log).linesIter()),
  substitute: (log) => $.path("out").writeTextSync($.path(log).readTextSync().replace(/[0-9]+/g, "$&!")),
  sortUniq: (log) => $.path("out").writeTextSync([...new Set($.path(log).linesSync())].sort().join("\n") + "\n"),
  // The paths make dax start the real programs, and not its built-in cat and true.
  child: (log) => countIn($`/bin/cat ${log}`.linesIter(), isError),
  pipe: (log) => $`/bin/cat ${log} | grep ERROR | wc -l`.json(),
  shellPipe: (log) => $`sh -c 'cat "$1" | grep ERROR | wc -l' sh ${log}`.json(),
  spawn: (times) => repeat(times, () => $`/bin/true`),
  walk: (dir) => walk($.path(dir)),
});
