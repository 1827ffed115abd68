import { Cursor, END, later, type Move, WAIT } from "./cursor.ts";

/**
 * Splits a cursor in two. The platform's `tee` does not serve: stopping one branch there waits until the other has
 * stopped too, and an error discards what the slower branch has yet to read.
 */
export function tee<T>(source: Cursor<T>): [Cursor<T>, Cursor<T>] {
  /** A link holds nothing until the leading branch reaches it. Links that both have passed are garbage. */
  interface Link {
    filled?: { item: T; next: Link };
  }
  let failure: { error: unknown } | undefined;
  let open = 2;
  const reasons: unknown[] = [undefined, undefined];

  function branch(position: Link, side: number): Cursor<T> {
    return new Cursor<T>({
      pure: source.pure,
      next(): Move<T> {
        if (!position.filled) {
          if (failure) throw failure.error;
          try {
            const item = source.take();
            if (item === WAIT) return later(source.wait());
            if (item === END) return END;
            position.filled = { item, next: {} };
          } catch (error) {
            failure = { error };
            throw error;
          }
        }
        const { item, next } = position.filled;
        position = next;
        return item;
      },
      release(reason) {
        position = {};
        reasons[side] = reason;
        return --open === 0 && source.close(reasons.some((given) => given !== undefined) ? reasons : undefined);
      },
    });
  }

  const start: Link = {};
  return [branch(start, 0), branch(start, 1)];
}
