#!/usr/bin/env -S deno run --allow-read --allow-write=/tmp --allow-run=git
import { $, Bytes, die, err, input, lsif, mktempdir, script, select, stdout, testdir, testpath } from "@terrapin/shell";

const HEADING = ["Repository", "Commits", "Files", "TODOs", "Lines by extension"];
const isRepo = (dir: string): Promise<boolean> => testpath(`${dir}/.git`);
const outsideRepos = async (dir: string): Promise<boolean> => !await isRepo(dir);

export const report = (): Promise<void> =>
  script({
    about: "Summarises the git repositories in a folder",
    args: { dir: { default: ".", about: "where to look" } },
    needs: ["git"],
    harmless: ["git log", "git ls-files", "git grep"],
  }, async ({ dir }) => {
    if (!await testdir(dir)) die(`${dir} is not a folder`);
    const repos = await isRepo(dir) ? select([dir]) : lsif(outsideRepos, dir, { sorted: true }).filter(isRepo);
    const rows = await repos
      .parallelMap((repo) => summarise(repo).catch((error) => err(`${repo}: ${error.message}`)))
      .filter((row) => row !== undefined)
      .toArray();
    if (rows.length === 0) die(`No git repository was found in ${dir}`);

    // The report goes through gzip and back, in a folder that is gone when the script ends.
    await using scratch = await mktempdir();
    const archive = `${scratch.path}/report.txt.gz`;
    await Bytes.output(archive, select(table([HEADING, ...rows])).pipe(Bytes.unlines(), Bytes.compress()));
    await stdout(Bytes.input(archive).pipe(Bytes.decompress(), Bytes.lines()));
  });

async function summarise(repo: string): Promise<string[]> {
  const git = $.with({ cwd: repo, quiet: true, okCodes: [1] });
  const names = (list: string): string[] => list.split("\0").slice(0, -1);
  const commits = await git`git log --format=%h --ignore-missing HEAD`.lines().count();
  const files = names(await git`git ls-files -z`.text());
  const textFiles = names(await git`git grep -I --name-only -z ""`.text());

  const lines = new Map<string, number>();
  let todos = 0;
  for (const textFile of textFiles) {
    const extension = /(?<=[^/])\.[^./]+$/.exec(textFile)?.[0] ?? "other";
    await input(`${repo}/${textFile}`, { onInvalid: "keep" }).forEach((line) => {
      lines.set(extension, (lines.get(extension) ?? 0) + 1);
      if (line.includes("TODO")) todos++;
    });
  }
  const largest = [...lines].sort(([, a], [, b]) => b - a).map(([extension, count]) => `${extension} ${count}`);
  return [repo, `${commits}`, `${files.length}`, `${todos}`, largest.slice(0, 5).join(", ") || "none"];
}

function table(rows: string[][]): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  const pad = (cell: string, i: number): string => i === 0 || i === 4 ? cell.padEnd(width(i)) : cell.padStart(width(i));
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

if (import.meta.main) await report();
