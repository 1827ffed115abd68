import type { Literals } from "../../pattern/literals.ts";
import type { Offer } from "../../shell/mod.ts";
import { offering } from "../shortcuts.ts";
import type { Sieve } from "../sieve/sieve.ts";
import { SIFT_BYTES } from "./decoder.ts";
import type { ReadSettings } from "./options.ts";

/** Which lines the next stage needs. `grep` and `count` say so, and the others can then be dropped in bulk. */
export class Demand {
  /** If set, only lines with one of these texts are wanted. */
  literals?: Literals;
  /** Whether the lines are only counted. */
  counts = false;
  /** The sieve that has dropped some of them. */
  sieve?: Sieve;

  /** The shortcuts by which the stage says so. With a low limit there are none, or an overlong line might go unreported. */
  offer({ maxLineLength }: ReadSettings): Offer | undefined {
    return maxLineLength < SIFT_BYTES ? undefined : offering({
      skipTo: (literals) => void (this.literals = literals),
      countOnly: () => {
        this.counts = true;
        return () => this.sieve?.dropped ?? 0;
      },
    });
  }
}
