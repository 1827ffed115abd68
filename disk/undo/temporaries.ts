// The scoped temporaries and drafts that are made in a transaction. What happens in them needs no undoing.

import { isBeneath, parentOf } from "../path.ts";

/** One of them. */
export interface Temporary {
  readonly path: string;
  /** A hidden file of the library's, whose path is always spelled the same. */
  readonly isDraft: boolean;
  /**
   * Whether something from outside has been moved or linked into it. Its removal would then destroy an original, so
   * from that moment it is changed as carefully as any other path.
   */
  holdsOriginals: boolean;
  /** How its scope has ended, if it has. */
  fate?: "discarded" | "kept";
}

/** The temporaries of one transaction. */
export class Temporaries {
  /** Those that undoing may bring back after their scope has ended. */
  readonly returning = new Set<Temporary>();
  readonly #live = new Map<string, Temporary>();

  add(path: string, isDraft: boolean): Temporary {
    const temporary = { path, isDraft, holdsOriginals: false };
    this.#live.set(path, temporary);
    return temporary;
  }

  end(temporary: Temporary, fate: Temporary["fate"]): void {
    temporary.fate = fate;
    this.#live.delete(temporary.path);
  }

  /** The temporary that a path is spelled as being, or as lying in, unless that holds originals. */
  around(path: string): Temporary | undefined {
    if (this.#live.size === 0) return undefined;
    for (let top = path, above; (above = parentOf(top)) !== top; top = above) {
      const temporary = this.#live.get(top);
      if (temporary) return temporary;
    }
  }

  /** Notes that an original has come to a path, in case that lies in a temporary. */
  receive(path: string): void {
    for (let temporary; (temporary = this.around(path));) {
      temporary.holdsOriginals = true;
      this.#live.delete(temporary.path);
      this.returning.add(temporary);
    }
  }

  /** Notes that a folder is moved or removed, together with the temporaries in it. */
  carryOff(folder: string): void {
    for (const temporary of this.#live.values()) if (isBeneath(temporary.path, folder)) this.returning.add(temporary);
  }
}
