// Apart from the drafts themselves, so that a script which only reads folders does not load those.

/** The names of the drafts that this script is writing. */
export const draftNames: Set<string> = new Set();

/** Whether a name is that of a draft which this script is writing. Walks leave those out. */
export function isDraftName(name: string): boolean {
  return draftNames.size > 0 && draftNames.has(name);
}
