/** How many checks ended in each way. */
export type Counts = Record<"passed" | "failed" | "skipped", number>;

/** Counts the tests of one run of `deno test`, from its JUnit report and its exit code. */
export function countTests(report: string, exitCode: number): Counts {
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const xml of report.split("<testcase ").slice(1)) {
    counts[/<(failure|error)/.test(xml) ? "failed" : /<skipped/.test(xml) ? "skipped" : "passed"]++;
  }
  // A test file that cannot be loaded, or a crash of Deno, fails the run without failing any one test.
  if (exitCode !== 0 && counts.failed === 0) counts.failed++;
  return counts;
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** The names of the tests that failed in a JUnit report. */
export function failuresIn(report: string): string[] {
  return report.split("<testcase ").slice(1).filter((xml) => /<(failure|error)/.test(xml))
    .map((xml) => /name="([^"]*)"/.exec(xml)![1].replace(/&(\w+);/g, (_, entity) => ENTITIES[entity]));
}
