// Printing, substituting and sorting lines.

import * as T from "@terrapin/shell";
import { CHECKSUM, run, thirdField } from "../contenders/run.js";

const { input, output, P, stdout } = T;

const SMALL = { input: "small.log", growth: ["small.log", "big.log"] };
const SED = `sed -E 's/[0-9]+/&!/g' "$1"`;
const CUT = { prints: true, answer: CHECKSUM, gnu: `cut -d' ' -f3 "$1"` };

const fields = (log) => input(log).map(thirdField);
const exclaimed = (log) => input(log).pipe(T.sed(P.plus(P.digit).map((digits) => digits + "!")));

export const JOBS = [
  { title: "print a field", task: "print", ...SMALL, ...CUT, peers: true },
  {
    title: "print a field, buffered",
    task: "printBuffered",
    ...SMALL,
    ...CUT,
    input: "big.log",
    compare: [{ against: "output to /dev/stdout", own: { task: "printByPath" } }, { against: "GNU" }],
  },
  {
    title: "echo in a loop",
    task: "echo",
    input: 1e5,
    growth: [1e5, 1e6],
    prints: true,
    answer: CHECKSUM,
    compare: [{ against: "plain" }],
  },
  {
    title: "substitute",
    task: "substitute",
    ...SMALL,
    peers: true,
    gnu: `${SED} >out`,
    answer: CHECKSUM,
    compare: [{ against: "GNU" }],
  },
  {
    title: "substitute and print, buffered",
    task: "substituteBuffered",
    ...SMALL,
    prints: true,
    gnu: SED,
    answer: CHECKSUM,
    compare: [{ against: "GNU" }],
  },
  {
    title: "sort + uniq",
    task: "sortUniq",
    input: "twice.log",
    peers: true,
    gnu: 'LC_ALL=C sort "$1" | uniq >out',
    answer: CHECKSUM,
  },
];

export const TASKS = {
  print: (log) => stdout(fields(log)),
  printBuffered: (log) => stdout(fields(log), { buffered: true }),
  printByPath: (log) => output("/dev/stdout", fields(log)),
  echo(times) {
    for (let i = 0; i < Number(times); i++) T.echo(`line ${1e7 + i}`);
  },
  substitute: (log) => output("out", exclaimed(log)),
  substituteBuffered: (log) => stdout(exclaimed(log), { buffered: true }),
  sortUniq: (log) => output("out", input(log).pipe(T.sort(), T.uniq())),
};

if (import.meta.main) await run(TASKS);
