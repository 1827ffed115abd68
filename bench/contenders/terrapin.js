// The first release runs this too, so a name that it lacks must not be an error until it is used.

import * as T from "@terrapin/shell";
import { ABSENT, countIn, isError, RARE, repeat, run, SLOW_ERROR, thirdField } from "./run.js";

const { $, Bytes, glob, grep, input, output, P, procs, stdout } = T;

const count = (log, matcher) => input(log).pipe(grep(matcher)).count();
const fields = (log) => input(log).map(thirdField);
const exclaimed = (log) => input(log).pipe(T.sed(P.plus(P.digit).map((digits) => digits + "!")));
const zeros = (size) => $`head -c ${size} /dev/zero`;
const scoped = (task) => (times) => T.within({ cwd: ".", env: { BENCHMARK: "1" } }, () => task(times));
const pipe = (log) => $`cat ${log}`.pipe($`grep ERROR`).pipe($`wc -l`).json();
const spawn = (times) => repeat(times, () => procs("true"));

async function fileOperations(times) {
  let read = 0;
  await repeat(times, async () => {
    await T.append("a", "x");
    await T.mv("a", "b");
    if (await T.testfile("b")) read += (await T.readTextFile("b")).length;
    await T.rm("b");
  });
  return read;
}

/** Does a little of everything once, so that first uses count. */
async function short(dir) {
  const paths = (await glob(`${dir}/package0/**/*.txt`).toArray()).sort().slice(0, 10);
  await using scratch = await T.mktempdir();
  await T.cp(paths[0], `${scratch.path}/copy`);
  const first = await $`sort ${scratch.path}/copy`.pipe($`head -1`).text();
  await output("out", T.cat([first], T.select(paths).flatMap((path) => input(path).pipe(grep("ERROR")))));
  await $`true`;
}

await run({
  short,
  literal: (log) => count(log, "ERROR"),
  russian: (log) => count(log, "ОШИБКА"),
  regexp: (log) => count(log, SLOW_ERROR),
  anyCase: (log) => count(log, /error/i),
  either: (log) => count(log, /ERROR|WARN/),
  pattern: (log) => count(log, P.has("ERROR")),
  callback: (log) => input(log).filter(isError).count(),
  loop: (log) => countIn(input(log), isError),
  lines: (log) => input(log).count(),
  extract: (log) =>
    input(log).pipe(T.extract(P.has(P.seq("took=", P.decimal, "ms")))).reduce((sum, [, ms]) => sum + ms, 0),
  extractByHand: (log) =>
    input(log).map((line) => Number(/took=(\d+)ms/.exec(line)[1])).reduce((sum, ms) => sum + ms, 0),

  print: (log) => stdout(fields(log)),
  printBuffered: (log) => stdout(fields(log), { buffered: true }),
  printByPath: (log) => output("/dev/stdout", fields(log)),
  echo(times) {
    for (let i = 0; i < Number(times); i++) T.echo(`line ${1e7 + i}`);
  },
  substitute: (log) => output("out", exclaimed(log)),
  substituteBuffered: (log) => stdout(exclaimed(log), { buffered: true }),
  sortUniq: (log) => output("out", input(log).pipe(T.sort(), T.uniq())),

  searchEach: (dir) => glob(`${dir}/**/*.txt`).flatMap((path) => input(path).pipe(grep(RARE))).count(),
  grepFiles: (dir) => glob(`${dir}/**/*.txt`).pipe(T.grepFiles(RARE)).count(),
  editNone: (dir) => glob(`${dir}/**/*.txt`).filter(async (path) => !await T.inplace(ABSENT, "x", path)).count(),
  cptree: (dir) => T.cptree(dir, "out"),
  walk: (dir) => T.lstree(dir).count(),
  fileOperations,
  scopedFileOperations: scoped(fileOperations),

  child: (log) => T.inproc("cat", [log]).pipe(grep("ERROR")).count(),
  pipe,
  // Short of --allow-all, the bytes pass through the script.
  narrowPipe: (log) => Deno.permissions.revoke({ name: "net" }).then(() => pipe(log)),
  shellPipe: async (log) => Number((await T.shellStrict('cat "$1" | grep ERROR | wc -l', { args: [log] })).stdout),
  spawn,
  spawnTemplate: (times) => repeat(times, () => $`true`),
  scopedSpawn: scoped(spawn),
  redirect: (size) => zeros(size).with({ stdout: { file: "out" } }),
  redirectAtomically: (size) => zeros(size).to("out"),

  gzip: (log) => Bytes.output("out", Bytes.input(log).pipe(Bytes.compress())),
  gunzip: (archive) => Bytes.input(archive).pipe(Bytes.decompress()).reduce((size, chunk) => size + chunk.length, 0),
  copy: (file) => Bytes.output("out", Bytes.input(file)),
});
