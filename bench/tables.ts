// Prints the results as Markdown.

import { TARGETS } from "./jobs.ts";
import { type Outcome, START_UP } from "./measure.ts";

/** The outcomes by job and by contender. */
export type Results = Map<string, Map<string, Outcome>>;

const OURS = ["terrapin", "npm build"];

function table(heading: string[], rows: string[][]): string[] {
  const widths = heading.map((_, column) => Math.max(3, ...[heading, ...rows].map((row) => row[column].length)));
  const line = (row: string[]): string =>
    `| ${row.map((cell, i) => i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i])).join(" | ")} |`;
  const rule = widths.map((width, i) => i === 0 ? "-".repeat(width) : `${"-".repeat(width - 1)}:`);
  return [line(heading), line(rule), ...rows.map(line), ""];
}

function figures(results: Results, names: string[], pick: "ms" | "peakMb"): string[][] {
  const cell = (outcome?: Outcome): string =>
    !outcome ? "" : "failed" in outcome ? "fails" : outcome[pick]?.toFixed(0) ?? "?";
  return [...results].map(([job, outcomes]) => [job, ...names.map((name) => cell(outcomes.get(name)))]);
}

/** The lines of the report. */
export function report(results: Results, names: string[]): string[] {
  const ms = (job: string, name: string): number => {
    const outcome = results.get(job)?.get(name);
    return outcome && "ms" in outcome ? outcome.ms : NaN;
  };
  const ratio = (value: number): string => Number.isFinite(value) ? value.toFixed(2) : "";
  const libraries = names.filter((name) => ![...OURS, "plain", "GNU"].includes(name));
  const times = figures(results, names, "ms").map(([job, ...cells]) => {
    const bestPeer = Math.min(...libraries.map((name) => ms(job, name)).filter(Number.isFinite));
    const afterStart = ms(job, "terrapin") - ms(job, START_UP);
    return [
      job,
      ...cells,
      bestPeer < Infinity ? ratio(ms(job, "terrapin") / bestPeer) : "",
      ratio(afterStart / ms(job, "GNU")),
    ];
  });

  const added = (name: string): number => ms("import", name) - ms("import", "plain");
  const targets = [
    { label: "what the import adds / the same for dax", atMost: 0.5, of: (ours: string) => added(ours) / added("dax") },
    ...TARGETS.map(({ job, against, atMost }) => ({
      label: `${job} / ${against}`,
      atMost,
      of: (ours: string) => ms(job, ours) / ms(job, against),
    })),
  ].filter(({ of }) => Number.isFinite(of("terrapin"))).map(({ label, atMost, of }) => [
    label,
    ratio(atMost),
    ...OURS.map((ours) => `${ratio(of(ours))} ${of(ours) <= atMost ? "met" : "missed"}`),
  ]);

  return [
    ...table(["Median ms", ...names, "/ best peer", "/ GNU, less start"], times),
    ...table(["Peak MB", ...names], figures(results, names, "peakMb")),
    ...table(["Target", "At most", ...OURS], targets),
  ];
}
