import { $, Bytes, grep, inproc, input, lstree, output, P, procs, sed, shellStrict, sort, uniq } from "@terrapin/shell";
import { countIn, isError, repeat, run, SLOW_ERROR } from "./run.js";

await run({
  literal: (log) => input(log).pipe(grep("ERROR")).count(),
  regexp: (log) => input(log).pipe(grep(SLOW_ERROR)).count(),
  pattern: (log) => input(log).pipe(grep(P.has("ERROR"))).count(),
  callback: (log) => input(log).filter(isError).count(),
  loop: (log) => countIn(input(log), isError),
  substitute: (log) => output("out", input(log).pipe(sed(P.plus(P.digit).map((digits) => digits + "!")))),
  sortUniq: (log) => output("out", input(log).pipe(sort(), uniq())),
  child: (log) => inproc("cat", [log]).pipe(grep("ERROR")).count(),
  pipe: (log) => $`cat ${log}`.pipe($`grep ERROR`).pipe($`wc -l`).json(),
  shellPipe: async (log) => Number((await shellStrict('cat "$1" | grep ERROR | wc -l', { args: [log] })).stdout),
  spawn: () => repeat(300, () => procs("true")),
  spawnTemplate: () => repeat(300, () => $`true`),
  walk: (dir) => lstree(dir).count(),
  gzip: (log) => Bytes.output("out", Bytes.input(log).pipe(Bytes.compress())),
  gunzip: (archive) => Bytes.input(archive).pipe(Bytes.decompress()).reduce((size, chunk) => size + chunk.length, 0),
  copy: (file) => Bytes.output("out", Bytes.input(file)),
});
