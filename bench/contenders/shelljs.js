import shell from "shelljs";
import { repeat, run, SLOW_ERROR } from "./run.js";

shell.config.fatal = true;
const count = (text) => text.split("\n").length - 1;

await run({
  literal: (log) => count(shell.grep("ERROR", log)),
  regexp: (log) => count(shell.grep(SLOW_ERROR, log)),
  substitute: (log) => shell.sed(/[0-9]+/g, "$&!", log).to("out"),
  // Its own sort ignores case and follows the locale, which gives another order.
  sortUniq: (log) =>
    shell.ShellString([...new Set(shell.cat(log).trimEnd().split("\n"))].sort().join("\n") + "\n").to("out"),
  child: (log) => count(shell.cmd("cat", log, { maxBuffer: 2 ** 31 }).grep("ERROR")),
  // There is no pipe job: .cmd().cmd() deadlocks on an input of this size.
  shellPipe: (log) => Number(shell.cmd("sh", "-c", 'cat "$1" | grep ERROR | wc -l', "sh", log)),
  spawn: (times) => repeat(times, () => shell.cmd("true")),
  walk: (dir) => shell.find(dir).length - 1,
});
