// The inputs of the benchmark. They come from a fixed seed, so every run has the same ones.

import { Bytes, cat, input, mktree, output, select, touch } from "../mod.ts";

function* logLines(count: number): Generator<string> {
  let state = 1;
  const below = (limit: number): number => (state = state * 48271 % 2147483647) % limit;
  const two = (limit: number): string => String(below(limit)).padStart(2, "0");
  const pages = ["items", "users", "orders", "search"];
  for (let i = 0; i < count; i++) {
    const level = below(50) === 0 ? "ERROR" : below(10) === 0 ? "WARN" : "INFO";
    const time = `2026-03-${10 + below(18)}T${two(24)}:${two(60)}:${two(60)}Z`;
    yield `${time} ${level} user=${below(10_000)} path=/api/${pages[below(4)]}/${below(100_000)} took=${below(1000)}ms`;
  }
}

function repeated(path: string, times: number): ReadableStream<Uint8Array> {
  return cat(...Array.from({ length: times }, () => Bytes.input(path)));
}

/** How to make each input in the working directory, and which others it is made from. */
const RECIPES: Record<string, { needs?: string; make: (path: string) => Promise<void> }> = {
  "big.log": { make: (path) => output(path, logLines(2_000_000)) },
  "huge.log": { needs: "big.log", make: (path) => Bytes.output(path, repeated("big.log", 10)) },
  "small.log": { make: (path) => output(path, logLines(200_000)) },
  "twice.log": { needs: "small.log", make: (path) => output(path, cat(input("small.log"), input("small.log"))) },
  "big.gz": { needs: "big.log", make: (path) => Bytes.output(path, Bytes.input("big.log").pipe(Bytes.compress())) },
  "huge.gz": {
    needs: "huge.log",
    make: (path) => Bytes.output(path, Bytes.input("huge.log").pipe(Bytes.compress({ level: 1 }))),
  },
  "1gb.bin": { needs: "big.log", make: (path) => Bytes.output(path, repeated("big.log", 7)) },
  "tree": {
    async make(path) {
      for (let folder = 0; folder < 5000; folder++) {
        const dir = `${path}/package${folder % 50}/module${folder}`;
        await mktree(dir);
        await select(Array(19).keys()).forEach((file) => touch(`${dir}/file${file}.txt`));
      }
    },
  },
};

const made = new Set<string>();

/** Makes an input in the working directory, unless it is there already. */
export async function prepare(name: string): Promise<void> {
  if (made.has(name)) return;
  const { needs, make } = RECIPES[name];
  if (needs) await prepare(needs);
  await make(name);
  made.add(name);
}
