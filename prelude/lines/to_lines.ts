import { Splitter } from "../../io/text/splitter.ts";
import { checkArity, Cursor, END, stage, WAIT } from "../../shell/mod.ts";
import { lineOf } from "./stages.ts";

/**
 * Regroups pieces of text into lines, which end as they do for `input`. As in turtle, it gives at least one line.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { select, toLines } from "@terrapin/shell";
 *
 * await select(["ab\nc", "d\n"]).pipe(toLines()).toArray(); // ["ab", "cd"]
 * ```
 */
export function toLines(): TransformStream<string, string> {
  return stage<string, string>("toLines", arguments, () => {
    checkArity("toLines", arguments, 0);
    return regrouped;
  });
}

function regrouped(source: Cursor<string>): Cursor<string> {
  const splitter = new Splitter(Infinity, () => new RangeError("toLines got a line that is too long"));
  let ended = false;
  return new Cursor<string>({
    source,
    pure: true,
    next() {
      for (;;) {
        const line = splitter.next();
        if (line !== undefined || ended) return line ?? (splitter.count++ === 0 ? "" : END);
        const piece = source.take();
        if (piece === WAIT) return WAIT;
        ended = piece === END;
        if (ended) splitter.end();
        else splitter.push(lineOf("toLines", piece));
      }
    },
  });
}
