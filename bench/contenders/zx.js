import { $, fs, glob } from "zx";
import { createInterface } from "node:readline";
import { countIn, isError, printFields, repeat, run, SLOW_ERROR } from "./run.js";

const linesOf = (log) => createInterface({ input: fs.createReadStream(log), crlfDelay: Infinity });

await run({
  literal: (log) => countIn(linesOf(log), isError),
  regexp: (log) => countIn(linesOf(log), (line) => SLOW_ERROR.test(line)),
  print: (log) => printFields(linesOf(log)),
  substitute: (log) => fs.writeFileSync("out", fs.readFileSync(log, "utf8").replace(/[0-9]+/g, "$&!")),
  sortUniq(log) {
    const lines = new Set(fs.readFileSync(log, "utf8").trimEnd().split("\n"));
    fs.writeFileSync("out", [...lines].sort().join("\n") + "\n");
  },
  child: (log) => countIn($`cat ${log}`, isError),
  pipe: (log) => $`cat ${log}`.pipe`grep ERROR`.pipe`wc -l`.json(),
  shellPipe: (log) => $`cat ${log} | grep ERROR | wc -l`.json(),
  spawn: (times) => repeat(times, () => $`/bin/true`),
  walk: async (dir) => (await glob(`${dir}/**`, { onlyFiles: false, dot: true })).length,
});
