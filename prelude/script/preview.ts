// What `--dry-run` adds to a plain dry run: the seal, and the summary at the script's end.

import { type Disk, disk } from "../../disk/mod.ts";
import { DryRun } from "../../disk/report/dry_run.ts";
import { RecordingDisk } from "../../disk/report/recording_disk.ts";
import { summaryOf } from "../../disk/report/summary.ts";
import { chainOf } from "../../host/errors/display.ts";
import {
  atAbruptEnd,
  DryRunStopped,
  endingBySignal,
  inScope,
  isAllGranted,
  type Need,
  presentScope,
  tell,
  whenFatal,
} from "../../host/mod.ts";

/** How a preview is to be made. */
export interface PreviewSettings {
  /** Whether nothing real may be written, not even a temporary. */
  isSealed: boolean;
  /** The folder in which the real run would be started. */
  start: string | undefined;
  /** What the script has needed before. */
  earlier: Need[];
}

/** The dry run of a whole script. */
export class Preview {
  /** What the script's scope holds. */
  readonly parts: { dryRun: DryRun; disk: Disk };
  readonly #start: string | undefined;
  /** A rehearsal shares its process with other tests, so it is never sealed. */
  readonly #isRehearsed = presentScope()?.world !== undefined;
  readonly #hasRevoked: boolean;
  readonly #hadAll = isAllGranted();
  /** Why the script has not come to its end, if it would have in the real run. */
  #shortfall?: string;

  constructor({ isSealed, start, earlier }: PreviewSettings) {
    this.#hasRevoked = isSealed && !this.#isRehearsed;
    if (this.#hasRevoked) Deno.permissions.revokeSync({ name: "write" });
    const beneath = disk().forPeeking();
    const dryRun = new DryRun({ beneath, real: this.#hasRevoked ? undefined : beneath });
    if (!this.#isRehearsed) { for (const need of earlier) dryRun.needs(...need); }
    this.parts = { dryRun, disk: new RecordingDisk(dryRun) };
    this.#start = start;
  }

  /** Runs the script's function, and has the summary printed at the script's end, however that comes. */
  async run<T>(work: () => T | PromiseLike<T>): Promise<T> {
    const scope = presentScope();
    if (!this.#isRehearsed) whenFatal((error) => this.#endsBy(error));
    const release = atAbruptEnd({ now: () => inScope(scope, () => this.#summarize()) });
    try {
      const result = await work();
      // In a real process, listeners and servers may go on long after the function.
      if (this.#isRehearsed) {
        release();
        this.#summarize();
      }
      return result;
    } catch (error) {
      this.#endsBy(error);
      throw error;
    }
  }

  #endsBy(error: unknown): void {
    this.#shortfall = chainOf(error).map((link) => this.#shortfallAfter(link)).find(Boolean);
  }

  #summarize(): void {
    const shortfall = endingBySignal() ? "A signal has ended it." : this.#shortfall;
    const heading = shortfall ? ["Summary of the dry run, which is partial", shortfall] : ["Summary of the dry run"];
    tell(["", ...heading, ...summaryOf(this.parts.dryRun, this.#start)].join("\n"));
  }

  #shortfallAfter(error: unknown): string | undefined {
    if (error instanceof DryRunStopped) return "It stopped at something that only the real run can know.";
    if (!(error instanceof Deno.errors.NotCapable)) return undefined;
    if (this.#hasRevoked && /requires (write access|unscoped)/i.test(error.message)) {
      return "Code outside Terrapin tried to write. Deno stopped that, since --dry-run gives up\n" +
        "the permission. To preview the rest, put that code under `if (!isDryRun())`.";
    }
    if (this.#hasRevoked && this.#hadAll && /requires all access/i.test(error.message)) {
      return "Deno hides most of /proc, /sys and /dev once --dry-run has given up the permission\n" +
        'to write. To keep that, give script { dryRun: "open" }.';
    }
    return "It lacked a permission, which the flags below may lack too.";
  }
}
