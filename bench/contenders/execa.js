// execa runs programs and has nothing for files, so a file's lines come from cat.

import { execa } from "execa";
import { countIn, isError, repeat, run, SLOW_ERROR } from "./run.js";

const unbuffered = execa({ buffer: false });
const child = (log) => countIn(unbuffered`cat ${log}`, isError);

await run({
  literal: child,
  regexp: (log) => countIn(unbuffered`cat ${log}`, (line) => SLOW_ERROR.test(line)),
  child,
  pipe: async (log) => Number((await unbuffered`cat ${log}`.pipe({ buffer: false })`grep ERROR`.pipe`wc -l`).stdout),
  shellPipe: async (log) => Number((await execa("sh", ["-c", 'cat "$1" | grep ERROR | wc -l', "sh", log])).stdout),
  spawn: (times) => repeat(times, () => execa("true", { stdio: "inherit" })),
});
