// The inputs of the benchmark. They come from a fixed seed, so every run has the same ones.

import { Bytes, cat, input, output } from "../mod.ts";

/** The words of a log's lines. */
interface Wording {
  levels: [error: string, warning: string, other: string];
  user: string;
  paths: string[];
}

const ASCII: Wording = {
  levels: ["ERROR", "WARN", "INFO"],
  user: "user",
  paths: ["items", "users", "orders", "search"].map((page) => `path=/api/${page}`),
};
const ACCENTED: Wording = { ...ASCII, paths: ["cafés", "menús", "größe", "crêpes"].map((page) => `path=/api/${page}`) };
const RUSSIAN: Wording = {
  levels: ["ОШИБКА", "СБОЙ", "ИНФО"],
  user: "имя",
  paths: ["цены", "люди", "заказ", "поиск"].map((page) => `путь=/${page}`),
};
/** One line in 25 has an accent, and one in 50 is partly in Russian. */
const MIXED: Wording[] = [...Array(47).fill(ASCII), ACCENTED, ACCENTED, { ...RUSSIAN, levels: ASCII.levels }];

/** Logs of one length have the same levels and numbers, whatever their wording. */
function* logLines(count: number, wordings: Wording[]): Generator<string> {
  let state = 1;
  const below = (limit: number): number => (state = state * 48271 % 2147483647) % limit;
  const two = (limit: number): string => String(below(limit)).padStart(2, "0");
  for (let i = 0; i < count; i++) {
    const { levels, user, paths } = wordings[below(wordings.length)];
    const level = levels[below(50) === 0 ? 0 : below(10) === 0 ? 1 : 2];
    const time = `2026-03-${10 + below(18)}T${two(24)}:${two(60)}:${two(60)}Z`;
    yield `${time} ${level} ${user}=${below(10_000)} ${paths[below(4)]}/${below(100_000)} took=${below(1000)}ms`;
  }
}

/** How to make an input, given its path and a function that scales a count, and which other input it is made from. */
export interface Recipe {
  needs?: string;
  make(path: string, scaled: (count: number) => number): unknown;
}

function log(lines: number, ...wordings: Wording[]): Recipe {
  return { make: (path, scaled) => output(path, logLines(scaled(lines), wordings)) };
}

function repeated(needs: string, times: number): Recipe {
  return { needs, make: (path) => Bytes.output(path, cat(...Array.from({ length: times }, () => Bytes.input(needs)))) };
}

/** Fills `path` with folders of 20 files. */
function plantTree(path: string, folders: number, contents: () => string): void {
  for (let folder = 0; folder < folders; folder++) {
    const dir = `${path}/package${folder % 10}/module${folder}`;
    Deno.mkdirSync(dir, { recursive: true });
    for (let file = 0; file < 20; file++) Deno.writeTextFileSync(`${dir}/file${file}.txt`, contents());
  }
}

function smallFiles(path: string, folders: number): void {
  const lines = logLines(Infinity, MIXED);
  plantTree(path, folders, () => Array.from({ length: 50 }, () => `${lines.next().value}\n`).join(""));
}

const TEN = [...Array(10).keys()];

/** The inputs that any group of jobs may use. */
export const RECIPES: Record<string, Recipe> = {
  "small.log": log(200_000, ...MIXED),
  "big.log": log(2_000_000, ...MIXED),
  "huge.log": repeated("big.log", 10),
  "ascii.log": log(2_000_000, ASCII),
  "accented.log": log(2_000_000, ACCENTED),
  "huge-accented.log": repeated("accented.log", 10),
  "russian.log": log(2_000_000, RUSSIAN),
  "huge-russian.log": repeated("russian.log", 10),
  "twice.log": { needs: "small.log", make: (path) => output(path, cat(input("small.log"), input("small.log"))) },
  "big.gz": { needs: "big.log", make: (path) => Bytes.output(path, Bytes.input("big.log").pipe(Bytes.compress())) },
  "huge.gz": repeated("big.gz", 10),
  "1gb.bin": repeated("big.log", 7),
  "files": { make: (path, scaled) => smallFiles(path, scaled(300)) },
  "many-files": { make: (path, scaled) => TEN.forEach((part) => smallFiles(`${path}/${part}`, scaled(300))) },
  "tree": { make: (path, scaled) => TEN.forEach((part) => plantTree(`${path}/${part}`, scaled(500), () => "")) },
  "tree/0": { needs: "tree", make() {} },
};

const made = new Set<string>();

/**
 * Makes an input in the working directory, unless it is there already, and gives the argument that stands for it. An
 * input that is a number is only scaled.
 */
export async function prepare(input: string | number, scale: number, recipes: Record<string, Recipe>): Promise<string> {
  const scaled = (count: number): number => Math.ceil(count * scale);
  if (typeof input === "number") return String(scaled(input));
  if (made.has(input)) return input;
  const { needs, make } = recipes[input];
  if (needs) await prepare(needs, scale, recipes);
  await make(input, scaled);
  made.add(input);
  return input;
}
