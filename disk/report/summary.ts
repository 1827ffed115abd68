// The summary with which a script's dry run ends.

import { mask, printable, quoteVisibly } from "../../host/mod.ts";
import { isBeneath, join, nameOf, parentOf } from "../path.ts";
import { type Change, netChanges } from "../picture/net_changes.ts";
import type { DryRun } from "./dry_run.ts";
import { foldPaths, relativeWithin } from "./fold_paths.ts";
import { leastFlags } from "./least_flags.ts";
import { withCommas } from "./numbers.ts";

/** The most lines in one list. */
const MOST_LINES = 20;
const LONGEST_COMMAND = 200;

/** The lines that say what the real run would do and need. Paths are shown from the folder `start`. */
export function summaryOf(dryRun: DryRun, start: string | undefined): string[] {
  const { made, changed, written, removed } = netChanges(dryRun.picture);
  const files = Object.entries({ make: made, change: changed, "make or change": written, remove: removed })
    .flatMap(([verb, changes]) => linesOfFiles(verb, changes, start));
  const flags = leastFlags(dryRun, start);
  return [
    ...files.length > 0 ? files : ["Would change no file."],
    ...linesOfCommands(dryRun.skippedCommands),
    ...flags.length > 0 ? ["The real run needs:", `  ${flags.join(" ")}`] : ["The real run needs no permission."],
  ];
}

function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function linesOfFiles(verb: string, changes: Change[], start: string | undefined): string[] {
  if (changes.length === 0) return [];
  const folders = new Set(changes.filter(({ isFolder }) => isFolder).map(({ path }) => path));
  const leadsToStart = (folder: string): boolean => folder === start || isBeneath(start ?? "", folder);
  // A folder goes in as its own ".", since a change of its mode must not stand for the changes within it.
  const leaves = changes.map(({ path, isFolder }) => isFolder ? join(path, ".") : path);
  const items = foldPaths(leaves, MOST_LINES, leadsToStart).slice(0, MOST_LINES).map(({ path: leaf, count }): Item => {
    const path = nameOf(leaf) === "." ? parentOf(leaf) : leaf;
    const name = quoteVisibly(mask(relativeWithin(start, path)) + (count > 1 || folders.has(path) ? "/" : ""), 1);
    return { text: count > 1 ? `${name} (${counted(count, "file")})` : name, count };
  });
  const files = changes.length - folders.size;
  const amounts = [files && counted(files, "file"), folders.size && counted(folders.size, "folder")].filter(Boolean);
  return list(`Would ${verb} ${amounts.join(" and ")}:`, items, changes.length);
}

function linesOfCommands(commands: ReadonlyMap<string, number>): string[] {
  if (commands.size === 0) return [];
  const items = [...commands.entries().take(MOST_LINES)].map(([line, count]): Item => {
    const whole = printable(mask(line));
    const text = whole.length > LONGEST_COMMAND ? `${whole.slice(0, LONGEST_COMMAND).toWellFormed()}…` : whole;
    return { text: count > 1 ? `${text} (${counted(count, "time")})` : text, count };
  });
  const total = commands.values().reduce((sum, count) => sum + count);
  return list(`Skipped ${counted(total, "command")}:`, items, total);
}

/** A line of a list, and how many things it stands for. */
interface Item {
  text: string;
  count: number;
}

function list(heading: string, items: Item[], total: number): string[] {
  const rest = items.reduce((left, { count }) => left - count, total);
  const more = rest > 0 ? [`… and ${withCommas(rest)} more`] : [];
  return [heading, ...[...items.map(({ text }) => text), ...more].map((line) => `  ${line}`)];
}
