// Prints the results as Markdown.

import { PEERS, TERRAPIN } from "./contenders.ts";
import { comparisonsOf, sizesOf, START_UP } from "./entrants.ts";
import type { Job } from "./jobs.ts";
import type { Outcome } from "./measure.ts";

/** A job with its outcomes, by entrant. */
export type Result = [Job, Map<string, Outcome>];

const COLUMNS = [TERRAPIN, ...PEERS, "plain", "GNU"];
/** Ten times the input may take this many times as long, after start-up, and still count as linear. */
const LINEAR = 12;
/** V8 widens its young generation, and lets dead buffers gather, by up to about this much in a long run. */
const FLAT_MB = 50;

/** A table whose first `textColumns` hold words and the others figures, laid out as `deno fmt` would. */
function table(heading: string[], rows: string[][], textColumns: number = 1): string[] {
  if (rows.length === 0) return [];
  const widths = heading.map((_, column) => Math.max(3, ...[heading, ...rows].map((row) => row[column].length)));
  const line = (row: string[]): string =>
    `| ${row.map((cell, i) => i < textColumns ? cell.padEnd(widths[i]) : cell.padStart(widths[i])).join(" | ")} |`;
  const rule = widths.map((width, i) => i < textColumns ? "-".repeat(width) : `${"-".repeat(width - 1)}:`);
  return [line(heading), line(rule), ...rows.map(line), ""];
}

function figure([, outcomes]: Result, name: string, pick: "ms" | "peakMb" = "ms"): number {
  const outcome = outcomes.get(name);
  return outcome && "ms" in outcome ? outcome[pick] ?? NaN : NaN;
}

const shown = (value: number, digits: number): string =>
  Number.isFinite(value) ? value.toFixed(digits).replace(/^-0$/, "0") : "";

function cell(result: Result, name: string, pick: "ms" | "peakMb" = "ms"): string {
  return "failed" in (result[1].get(name) ?? {}) ? "fails" : shown(figure(result, name, pick), 0);
}

/** A ratio, with whether it is within its bound as it is shown. */
function judged(ratio: number, atMost: number | undefined, digits: number = 2): string {
  const text = shown(ratio, digits);
  return !text || atMost === undefined ? text : `${text} ${Number(text) <= atMost ? "met" : "missed"}`;
}

function timeRow(result: Result): string[] {
  const ours = figure(result, TERRAPIN);
  const onDeno = PEERS.filter((name) => name !== "Bun").map((name) => figure(result, name)).filter(Number.isFinite);
  return [
    result[0].title,
    ...COLUMNS.map((name) => cell(result, name)),
    shown(onDeno.length > 0 ? ours / Math.min(...onDeno) : NaN, 2),
    shown((ours - figure(result, START_UP)) / figure(result, "GNU"), 2),
  ];
}

function comparisonRows(result: Result): string[][] {
  const [job, outcomes] = result;
  const present = comparisonsOf(job).filter(({ against }) =>
    outcomes.has(against) || cell(result, TERRAPIN) === "fails"
  );
  return present.map(({ against, atMost }) => [
    job.title,
    against,
    cell(result, TERRAPIN),
    cell(result, against),
    cell(result, TERRAPIN, "peakMb"),
    cell(result, against, "peakMb"),
    shown(atMost ?? NaN, 2),
    judged(figure(result, TERRAPIN) / figure(result, against), atMost),
  ]);
}

function growthRow(result: Result): string[] {
  const sizes = sizesOf(result[0]);
  const [small, large] = sizes.map((name) => figure(result, name) - figure(result, START_UP));
  const [before, after] = sizes.map((name) => figure(result, name, "peakMb"));
  return [
    result[0].title,
    ...sizes.map((name) => cell(result, name)),
    judged(small > 0 ? large / small : NaN, LINEAR, 1),
    ...sizes.map((name) => cell(result, name, "peakMb")),
    judged(after - before, FLAT_MB, 0),
  ];
}

/** The lines of the report. */
export function report(results: Result[]): string[] {
  const withPeers = results.filter(([{ peers }]) => peers);
  const peaks = withPeers.map((result) => [result[0].title, ...COLUMNS.map((name) => cell(result, name, "peakMb"))]);
  return [
    ...table(["Median ms", ...COLUMNS, "/ best on Deno", "/ GNU, less start"], withPeers.map(timeRow)),
    ...table(["Peak MB", ...COLUMNS], peaks),
    ...table(
      ["Job", "Against", "Our ms", "Its ms", "Our MB", "Its MB", "At most", "Ratio"],
      results.flatMap(comparisonRows),
      2,
    ),
    ...table(
      [
        "At ten times the size",
        "ms",
        "ms, x10",
        `Times, at most ${LINEAR}`,
        "MB",
        "MB, x10",
        `More, at most ${FLAT_MB}`,
      ],
      results.filter(([{ growth }]) => growth).map(growthRow),
    ),
  ];
}
