// What is measured. Each file in contenders/ has a function for every job that its library has a way to do.

/** One row of the table. */
export interface Job {
  title: string;
  /** The name of the contenders' function. */
  task: string;
  input?: string;
  /** Another of Terrapin's functions to run in the same rounds, under its own name. */
  beside?: string;
  /** The same job for sh, with the input as `$1`. */
  gnu?: string;
  /** A line of sh that gives the answer, for a job that writes the file `out`. */
  answer?: string;
}

/** A bound on Terrapin's time in one job, as a multiple of another time in the same row. */
export interface Target {
  job: string;
  against: string;
  atMost: number;
}

const SUM = "cksum <out";

function withTenfold(job: Job, input: string): Job[] {
  return [job, { ...job, title: `${job.title}, x10`, input }];
}

export const JOBS: Job[] = [
  { title: "import", task: "nothing" },
  ...withTenfold(
    { title: "count, literal", task: "literal", input: "big.log", gnu: 'grep -cF ERROR "$1"' },
    "huge.log",
  ),
  ...withTenfold(
    { title: "count, RegExp", task: "regexp", input: "big.log", gnu: `grep -cE 'ERROR.*took=[0-9]{3}ms' "$1"` },
    "huge.log",
  ),
  ...withTenfold(
    { title: "count, Pattern", task: "pattern", beside: "literal", input: "big.log", gnu: 'grep -cF ERROR "$1"' },
    "huge.log",
  ),
  { title: "count, callback", task: "callback", input: "big.log" },
  { title: "count, for await", task: "loop", input: "big.log" },
  ...withTenfold(
    {
      title: "substitute",
      task: "substitute",
      input: "small.log",
      gnu: `sed -E 's/[0-9]+/&!/g' "$1" >out`,
      answer: SUM,
    },
    "big.log",
  ),
  { title: "sort + uniq", task: "sortUniq", input: "twice.log", gnu: 'LC_ALL=C sort "$1" | uniq >out', answer: SUM },
  ...withTenfold(
    { title: "child's lines", task: "child", input: "big.log", gnu: 'cat "$1" | grep -cF ERROR' },
    "huge.log",
  ),
  ...withTenfold(
    { title: "three-command pipe", task: "pipe", input: "big.log", gnu: 'cat "$1" | grep ERROR | wc -l' },
    "huge.log",
  ),
  { title: "the same through sh", task: "shellPipe", input: "big.log", gnu: 'cat "$1" | grep ERROR | wc -l' },
  { title: "300 spawns", task: "spawn", gnu: "for i in $(seq 300); do /bin/true; done" },
  { title: "300 spawns, $", task: "spawnTemplate" },
  { title: "walk", task: "walk", input: "tree", gnu: 'find "$1" -mindepth 1 | wc -l' },
  ...withTenfold(
    { title: "gzip", task: "gzip", input: "small.log", gnu: 'gzip -6 <"$1" >out', answer: "gzip -d <out | cksum" },
    "big.log",
  ),
  ...withTenfold({ title: "gunzip", task: "gunzip", input: "big.gz", gnu: 'gzip -d <"$1" | wc -c' }, "huge.gz"),
  { title: "copy 1 GB", task: "copy", input: "1gb.bin", gnu: 'cat "$1" >out', answer: SUM },
];

export const TARGETS: Target[] = [
  { job: "count, literal", against: "plain", atMost: 1 / 4 },
  { job: "count, callback", against: "plain", atMost: 1 / 2 },
  { job: "count, for await", against: "plain", atMost: 1 / 1.2 },
  { job: "count, Pattern", against: "literal", atMost: 1.2 },
  { job: "substitute", against: "GNU", atMost: 1 },
  { job: "child's lines", against: "dax", atMost: 1 / 2.5 },
  { job: "300 spawns", against: "plain", atMost: 1.1 },
  { job: "300 spawns, $", against: "plain", atMost: 1.1 },
  { job: "walk", against: "GNU", atMost: 1.5 },
  { job: "gzip, x10", against: "GNU", atMost: 1.15 },
  { job: "gunzip", against: "plain", atMost: 1.4 },
  { job: "copy 1 GB", against: "GNU", atMost: 1.5 },
];
