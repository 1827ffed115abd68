// Counting and extracting the lines of a log.

import * as T from "@terrapin/shell";
import { countIn, isError, run, SLOW_ERROR } from "../contenders/run.js";

const { grep, input, P } = T;

const BIG = { input: "big.log", growth: ["big.log", "huge.log"] };
const COUNT = 'grep -cF ERROR "$1"';
const ON_ASCII = { against: "grep on ASCII", own: { task: "literal", input: "ascii.log" } };

const count = (log, matcher) => input(log).pipe(grep(matcher)).count();

export const JOBS = [
  { title: "count, literal", task: "literal", ...BIG, peers: true, gnu: COUNT, compare: [{ against: "plain" }] },
  { title: "count, RegExp", task: "regexp", ...BIG, peers: true, gnu: `grep -cE 'ERROR.*took=[0-9]{3}ms' "$1"` },
  {
    title: "count, Pattern",
    task: "pattern",
    ...BIG,
    gnu: COUNT,
    compare: [{ against: "a literal", own: { task: "literal" } }],
  },
  { title: "count, /error/i", task: "anyCase", ...BIG, gnu: 'grep -ci error "$1"', compare: [{ against: "GNU" }] },
  {
    title: "count, ERROR or WARN",
    task: "either",
    ...BIG,
    gnu: `grep -cE 'ERROR|WARN' "$1"`,
    compare: [{ against: "GNU" }],
  },
  { title: "count, callback", task: "callback", ...BIG, compare: [{ against: "plain" }] },
  { title: "count, for await", task: "loop", ...BIG, compare: [{ against: "plain" }] },
  {
    title: "count, Russian log",
    task: "russian",
    input: "russian.log",
    growth: ["russian.log", "huge-russian.log"],
    compare: [ON_ASCII],
  },
  {
    title: "count, accented log",
    task: "literal",
    input: "accented.log",
    growth: ["accented.log", "huge-accented.log"],
    gnu: COUNT,
    compare: [ON_ASCII],
  },
  {
    title: "count all lines",
    task: "lines",
    ...BIG,
    gnu: 'wc -l <"$1"',
    compare: [{ ...ON_ASCII, own: { ...ON_ASCII.own, differs: true } }],
  },
  {
    title: "extract and sum",
    task: "extract",
    ...BIG,
    compare: [{ against: "map with a RegExp", own: { task: "extractByHand" } }],
  },
];

export const TASKS = {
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
};

if (import.meta.main) await run(TASKS);
