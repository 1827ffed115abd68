import { canDraw, onDemand } from "../../host/mod.ts";
import { offering, shortcutsOf } from "../../io/shortcuts.ts";
import { checkAmount, checkArity, checkOptions, checkString, deferred, stage } from "../../shell/mod.ts";

/** It brings in the widths of characters. */
const meter = onDemand(() => import("./meter.ts"));

const HINTS = { message: "write { label }", prefix: "write { label }", length: "write { total }" };

/** Options of `progress`. */
export interface ProgressOptions {
  /** What stands before the figures. */
  label?: string;
  /** How many items are expected, or how many bytes if the items are chunks. It adds a bar and the time left. */
  total?: number;
}

/**
 * Passes items on, and shows their count and rate in a line at the foot of the terminal, with a bar and the time left
 * if it knows the total. Chunks of bytes count by their size. Other output scrolls above the line. If stderr is not a
 * terminal, it shows nothing.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Bytes, du, progress } from "@terrapin/shell";
 *
 * const meter = progress<Uint8Array>({ label: "Compressing", total: await du("disk.img") });
 * await Bytes.output("disk.img.gz", Bytes.input("disk.img").pipe(meter, Bytes.compress()));
 * ```
 */
export function progress<T>(options: ProgressOptions = {}): TransformStream<T, T> {
  return stage<T, T>("progress", arguments, () => {
    checkArity("progress", arguments, 1, "write progress({ label, total })");
    checkOptions("progress", options, ["label", "total"], HINTS);
    const { label = "", total } = options;
    checkString("The label of progress", label);
    if (total !== undefined) checkAmount("The total of progress", total);
    return (source) => {
      if (!canDraw()) return source;
      const offer = offering({ lend: shortcutsOf(source).lend });
      return deferred(async () => (await meter()).metered(source, label, total), { pure: true, source, offer });
    };
  });
}
