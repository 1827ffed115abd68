// Merges a child's stdout and stderr into one stream, in order of arrival.

import { closeAll, Cursor, END, later, WAIT } from "../../shell/mod.ts";
import type { Tagged } from "../command/results.ts";
import type { Channel } from "../stdio/wiring.ts";

export interface Side<T> {
  from: Channel;
  cursor: Cursor<T>;
  waiting: boolean;
}

export function interleave<T>(sides: Side<T>[]): Cursor<Tagged<T>> {
  let open = sides;
  let wake: (() => void) | undefined;
  return new Cursor<Tagged<T>>({
    pure: true,
    release: (reason) => closeAll(sides.map(({ cursor }) => cursor), reason),
    next() {
      for (const side of open) {
        if (side.waiting) continue;
        const value = side.cursor.take();
        if (value === END) open = open.filter((other) => other !== side);
        else if (value !== WAIT) return { from: side.from, value };
        else {
          // A side that has to wait goes to the back, so that neither can starve the other.
          open = [...open.filter((other) => other !== side), side];
          side.waiting = true;
          side.cursor.wait().then(() => {
            side.waiting = false;
            wake?.();
          });
        }
      }
      return open.length === 0 ? END : later(new Promise<void>((resolve) => wake = resolve));
    },
  });
}
