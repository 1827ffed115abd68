// What the code that ends children needs of one.

import type { Exit } from "../command/results.ts";
import type { ProcessTree, TreeRoot } from "./process_tree.ts";

/** A child that can be stopped. */
export interface Stoppable extends TreeRoot {
  readonly exited: Promise<Exit>;
  readonly killAfterMs: number | undefined;
  /** Itself and its descendants, once it is being stopped. */
  readonly tree: ProcessTree | undefined;
  /** Whether both its stdin and its stdout are the script's. */
  readonly inheritsStdio: boolean;
  /** Ends it and whatever feeds it, and resolves when all that it held is released. */
  abandon(): Promise<void>;
}
