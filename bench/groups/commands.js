// Starting programs, and their pipes.

import * as T from "@terrapin/shell";
import { CHECKSUM, repeat, run, SCOPE } from "../contenders/run.js";

const { $, grep, procs } = T;

const BIG = { input: "big.log", growth: ["big.log", "huge.log"] };
const PIPE = 'cat "$1" | grep ERROR | wc -l';
const REDIRECT = { input: 1e9, gnu: 'head -c "$1" /dev/zero >out', answer: CHECKSUM, compare: [{ against: "GNU" }] };

const zeros = (size) => $`head -c ${size} /dev/zero`;
const pipe = (log) => $`cat ${log}`.pipe($`grep ERROR`).pipe($`wc -l`).json();
const spawn = (times) => repeat(times, () => procs("true"));

export const JOBS = [
  {
    title: "child's lines",
    task: "child",
    ...BIG,
    peers: true,
    gnu: 'cat "$1" | grep -cF ERROR',
    compare: [{ against: "dax" }],
  },
  { title: "three-command pipe", task: "pipe", ...BIG, peers: true, gnu: PIPE, compare: [{ against: "Bun" }] },
  { title: "three-command pipe, narrow flags", task: "narrowPipe", ...BIG, compare: [{ against: "Bun" }] },
  { title: "the same pipe through sh", task: "shellPipe", ...BIG, peers: true, gnu: PIPE },
  {
    title: "300 spawns",
    task: "spawn",
    isLatency: true,
    input: 300,
    growth: [300, 3000],
    close: true,
    peers: true,
    gnu: 'for i in $(seq "$1"); do /bin/true; done; echo "$i"',
    compare: [{ against: "plain", atMost: 1.2 }, { against: "Bun" }],
  },
  {
    title: "300 spawns, $",
    task: "spawnTemplate",
    isLatency: true,
    input: 300,
    close: true,
    compare: [{ against: "plain", atMost: 1.2 }],
  },
  {
    title: "300 spawns, in a scope",
    task: "scopedSpawn",
    isLatency: true,
    input: 300,
    compare: [{ against: "no scope", own: { task: "spawn" } }],
  },
  { title: "redirect 1 GB", task: "redirect", ...REDIRECT, growth: [1e8, 1e9] },
  { title: "redirect 1 GB, with .to", task: "redirectAtomically", ...REDIRECT },
];

export const TASKS = {
  child: (log) => T.inproc("cat", [log]).pipe(grep("ERROR")).count(),
  pipe,
  // Short of --allow-all, the bytes pass through the script.
  narrowPipe: (log) => Deno.permissions.revoke({ name: "net" }).then(() => pipe(log)),
  shellPipe: async (log) => Number((await T.shellStrict('cat "$1" | grep ERROR | wc -l', { args: [log] })).stdout),
  spawn,
  spawnTemplate: (times) => repeat(times, () => $`true`),
  scopedSpawn: (times) => T.within(SCOPE, () => spawn(times)),
  redirect: (size) => zeros(size).with({ stdout: { file: "out" } }),
  redirectAtomically: (size) => zeros(size).to("out"),
};

if (import.meta.main) await run(TASKS);
