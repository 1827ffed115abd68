// What is measured. Each file in contenders/ has a function for every task that its library has a way to do.

/** The name of a recipe in data.ts, or a count. */
export type Input = string | number;

/** Something that Terrapin's time is divided by. */
export interface Comparison {
  /** A contender, or the label of `own`. */
  against: string;
  atMost?: number;
  /** Another task of Terrapin's, or the same on another input. It must give the same answer, unless it `differs`. */
  own?: { task: string; input?: Input; differs?: boolean };
  /** A contender whose time is first taken from both. */
  less?: string;
}

/** One thing that a script does. */
export interface Job {
  title: string;
  /** The name of the contenders' function. */
  task: string;
  input?: Input;
  /** Whether the other libraries take part. */
  peers?: boolean;
  /** The same job for bash, with the input as `$1`. */
  gnu?: string;
  /** Whether stdout is sent to the file `out`. */
  prints?: boolean;
  /** A line of sh that gives the answer, for a job that writes `out`. Its last number grows with the input. */
  answer?: string;
  compare?: Comparison[];
  /** Two inputs, of which the second is ten times the first. */
  growth?: [Input, Input];
  /** Whether a bound is near enough, or the times scattered enough, that a verdict takes more rounds than usual. */
  close?: boolean;
}

const SUM = "cksum <out";
const GNU: Comparison = { against: "GNU" };
const AS_RELEASED: Comparison = { against: "released", atMost: 1 };
const ON_ASCII: Comparison = { against: "grep on ASCII", atMost: 1.2, own: { task: "literal", input: "ascii.log" } };
const plain = (atMost?: number): Comparison => ({ against: "plain", atMost });
const outside = (task: string): Comparison => ({ against: "no scope", atMost: 1.1, own: { task } });

const BIG = { input: "big.log", growth: ["big.log", "huge.log"] } satisfies Partial<Job>;
const SMALL = { input: "small.log", growth: ["small.log", "big.log"] } satisfies Partial<Job>;
const FILES = { input: "files", growth: ["files", "many-files"] } satisfies Partial<Job>;
const COUNT = 'grep -cF ERROR "$1"';
const PIPE = 'cat "$1" | grep ERROR | wc -l';
const SED = `sed -E 's/[0-9]+/&!/g' "$1"`;
const CUT = { prints: true, answer: SUM, gnu: `cut -d' ' -f3 "$1"` };
const REDIRECT = {
  input: 1e9,
  gnu: 'head -c "$1" /dev/zero >out',
  answer: SUM,
  close: true,
  compare: [{ ...GNU, atMost: 1.2 }],
};

export const JOBS: Job[] = [
  {
    title: "import",
    task: "nothing",
    peers: true,
    close: true,
    compare: [{ against: "dax", less: "plain", atMost: 0.5 }, AS_RELEASED],
  },
  { title: "a short script", task: "short", input: "files", answer: SUM, close: true, compare: [AS_RELEASED] },

  { title: "count, literal", task: "literal", ...BIG, peers: true, gnu: COUNT, compare: [plain(1 / 4), AS_RELEASED] },
  { title: "count, RegExp", task: "regexp", ...BIG, peers: true, gnu: `grep -cE 'ERROR.*took=[0-9]{3}ms' "$1"` },
  {
    title: "count, Pattern",
    task: "pattern",
    ...BIG,
    gnu: COUNT,
    compare: [{ against: "a literal", atMost: 1.2, own: { task: "literal" } }],
  },
  { title: "count, /error/i", task: "anyCase", ...BIG, gnu: 'grep -ci error "$1"', compare: [GNU] },
  { title: "count, ERROR or WARN", task: "either", ...BIG, gnu: `grep -cE 'ERROR|WARN' "$1"`, compare: [GNU] },
  { title: "count, callback", task: "callback", ...BIG, compare: [plain(1 / 2)] },
  { title: "count, for await", task: "loop", ...BIG, compare: [plain(1 / 1.2)] },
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
    compare: [{ ...ON_ASCII, own: { ...ON_ASCII.own!, differs: true } }],
  },
  {
    title: "extract and sum",
    task: "extract",
    ...BIG,
    compare: [{ against: "map with a RegExp", atMost: 1.5, own: { task: "extractByHand" } }],
  },

  { title: "print a field", task: "print", ...SMALL, ...CUT, peers: true },
  {
    title: "print a field, buffered",
    task: "printBuffered",
    ...SMALL,
    ...CUT,
    input: "big.log",
    compare: [{ against: "output to /dev/stdout", atMost: 1.2, own: { task: "printByPath" } }, GNU],
  },
  {
    title: "echo in a loop",
    task: "echo",
    input: 1e5,
    growth: [1e5, 1e6],
    prints: true,
    answer: SUM,
    compare: [plain()],
  },
  {
    title: "substitute",
    task: "substitute",
    ...SMALL,
    peers: true,
    gnu: `${SED} >out`,
    answer: SUM,
    compare: [{ ...GNU, atMost: 1 }],
  },
  {
    title: "substitute and print, buffered",
    task: "substituteBuffered",
    ...SMALL,
    prints: true,
    gnu: SED,
    answer: SUM,
    compare: [{ ...GNU, atMost: 1 }],
  },
  {
    title: "sort + uniq",
    task: "sortUniq",
    input: "twice.log",
    peers: true,
    gnu: 'LC_ALL=C sort "$1" | uniq >out',
    answer: SUM,
  },

  { title: "small files, glob + input + grep", task: "searchEach", ...FILES, compare: [plain(2)] },
  { title: "small files, grepFiles", task: "grepFiles", ...FILES, close: true, compare: [plain(1.6)] },
  { title: "small files, inplace with no match", task: "editNone", ...FILES, compare: [plain(2)] },
  {
    title: "small files, cptree",
    task: "cptree",
    ...FILES,
    answer: "find out -type f | LC_ALL=C sort | xargs cat | cksum",
    compare: [plain()],
  },
  {
    title: "walk",
    task: "walk",
    close: true,
    input: "tree",
    growth: ["tree/0", "tree"],
    peers: true,
    gnu: 'find "$1" -mindepth 1 | wc -l',
    compare: [plain(1.25)],
  },
  { title: "file operations", task: "fileOperations", input: 2000, growth: [2000, 20_000], compare: [AS_RELEASED] },
  {
    title: "file operations, in a scope",
    task: "scopedFileOperations",
    input: 2000,
    compare: [outside("fileOperations")],
  },

  {
    title: "child's lines",
    task: "child",
    ...BIG,
    peers: true,
    gnu: 'cat "$1" | grep -cF ERROR',
    compare: [{ against: "dax", atMost: 1 / 2.5 }],
  },
  { title: "three-command pipe", task: "pipe", ...BIG, peers: true, gnu: PIPE, compare: [{ against: "Bun" }] },
  { title: "three-command pipe, narrow flags", task: "narrowPipe", ...BIG, compare: [{ against: "Bun" }] },
  { title: "the same pipe through sh", task: "shellPipe", ...BIG, peers: true, gnu: PIPE },
  {
    title: "300 spawns",
    task: "spawn",
    input: 300,
    growth: [300, 3000],
    close: true,
    peers: true,
    gnu: 'for i in $(seq "$1"); do /bin/true; done; echo "$i"',
    compare: [plain(1.1), AS_RELEASED, { against: "Bun" }],
  },
  { title: "300 spawns, $", task: "spawnTemplate", input: 300, close: true, compare: [plain(1.1)] },
  { title: "300 spawns, in a scope", task: "scopedSpawn", input: 300, compare: [outside("spawn")] },
  { title: "redirect 1 GB", task: "redirect", ...REDIRECT, growth: [1e8, 1e9] },
  { title: "redirect 1 GB, with .to", task: "redirectAtomically", ...REDIRECT },

  {
    title: "gzip",
    task: "gzip",
    ...SMALL,
    gnu: 'gzip -6 <"$1" >out',
    answer: "gzip -d <out | cksum",
    compare: [{ ...GNU, atMost: 1.15 }, plain(), { against: "released" }],
  },
  { title: "gunzip", task: "gunzip", input: "big.gz", growth: ["big.gz", "huge.gz"], compare: [plain(1.4)] },
  {
    title: "copy 1 GB",
    task: "copy",
    input: "1gb.bin",
    growth: ["big.log", "huge.log"],
    gnu: 'cat "$1" >out',
    answer: SUM,
    compare: [{ ...GNU, atMost: 1.5 }],
  },
];
