// The error with which a dry run ends where it would have to guess.

import { locationOf, scriptFrames, type Site, siteOfCaller } from "./site.ts";

/**
 * Thrown in a dry run when the script asks for something that only the real run can know: the output of a skipped
 * command, or the content of a file that a skipped command or download would have made.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, DryRunStopped, err, within } from "@terrapin/shell";
 *
 * await within({ dryRun: true }, () => $`git describe`.text()).catch((error) => {
 *   if (!(error instanceof DryRunStopped)) throw error;
 *   err("The preview ends here");
 * });
 * ```
 */
export class DryRunStopped extends Error {
  /** `"DryRunStopped"`. */
  override name = "DryRunStopped";
}

/** Stops whatever writes more than a dry run can hold. */
export class TooLargeToHold extends DryRunStopped {}

/** Makes the error for something unknown. `doubt` says why it is. */
export function stopped(doubt: string): DryRunStopped {
  return new DryRunStopped(`${doubt}${scriptLine(siteOfCaller(), "; asked for at ")}`);
}

/** The script's line at a site, after some words, or nothing if the stack does not hold it. */
export function scriptLine(site: Site, before: string): string {
  return scriptFrames(site).length > 0 ? `${before}${locationOf(site)}` : "";
}
