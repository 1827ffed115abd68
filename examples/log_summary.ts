#!/usr/bin/env -S deno run --allow-read
import { Bytes, die, du, echo, extract, Folds, P, progress, script, select, type Shell, sz } from "@terrapin/shell";

const word = P.plus(P.notChar(" "));
const quoted = P.between('"', '"', P.star(P.notChar('"')));
const bracketed = P.between("[", "]", P.plus(P.notChar("]")));
const size = P.choice(P.decimal, P.text("-").map(() => 0));

// 10.0.0.7 - - [03/Mar/2026:09:15:02 +0000] "GET /cart?id=7 HTTP/1.1" 200 5120
const request = P.prefix(P.seq(word, " ", word, " ", word, " ", bracketed, " ", quoted, " ", P.decimal, " ", size))
  .map(([client, , , , , , , , line, , status, , bytes]) => ({
    client,
    page: line.split(/[ ?]/)[1] ?? line,
    status,
    bytes,
  }));

export const logSummary = (): Promise<void> =>
  script({
    about: "Summarises web server logs in the Common or Combined Log Format",
    args: { log: { many: true, about: "a plain, .gz or .zst file" } },
  }, async ({ log: logs }) => {
    let lines = 0;
    let bytes = 0;
    const { requests, statuses, pages, clients } = await select(logs)
      .flatMap(linesOf)
      .filter(() => ++lines)
      .pipe(extract(request))
      .map((entry) => (bytes += entry.bytes, entry))
      .fold(Folds.all({
        requests: Folds.length,
        statuses: Folds.countBy((entry) => entry.status),
        pages: Folds.countBy((entry) => entry.page),
        clients: Folds.countBy((entry) => entry.client),
      }))
      .catch((error) => die(error.message));

    echo(`${requests} requests, ${sz(bytes)} sent, ${lines - requests} lines not understood`);
    printTop("Statuses", statuses);
    printTop("Pages", pages);
    printTop("Clients", clients);
  });

async function linesOf(log: string): Promise<Shell<string>> {
  const stored = Bytes.input(log).pipe(progress({ label: log, total: await du(log) }));
  return (/\.(gz|zst)$/.test(log) ? stored.pipe(Bytes.decompress()) : stored).pipe(Bytes.lines());
}

function printTop(title: string, counts: Map<unknown, number>): void {
  echo(`\n${title}`);
  for (const [key, count] of [...counts].sort(([, a], [, b]) => b - a).slice(0, 5)) {
    echo(`${String(count).padStart(9)}  ${key}`);
  }
}

if (import.meta.main) await logSummary();
