// Keeps a loop from burying a dry run's lines under one remark.

const said = new WeakMap<object, Set<string>>();

/** Whether a dry run meets a subject for the first time. */
export function isFirstMention(dryRun: object, ...subject: string[]): boolean {
  const subjects = said.get(dryRun) ?? new Set();
  const key = subject.join("\0");
  const isFirst = !subjects.has(key);
  said.set(dryRun, subjects.add(key));
  return isFirst;
}
