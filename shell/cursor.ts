// The protocol under every Shell. Data arrives in blocks, but items leave a block one at a time through a plain
// synchronous call. A pipeline is thus a chain of function calls: it makes no promise per item, runs no callback
// before its result is wanted, and throws an error exactly where it falls among the items.

import { isThenable } from "./checks.ts";
import { hook, type Reenter } from "./hook.ts";
import { presentTurn } from "./pace.ts";

/** No item has arrived yet: await `wait()`, then ask again. */
export const WAIT: unique symbol = Symbol("wait");
/** No item will ever arrive. */
export const END: unique symbol = Symbol("end");

/** What a cursor answers when asked for an item. */
export type Step<T> = T | typeof WAIT | typeof END;
/** What a cursor's `next` answers: a step, or work that must finish first. */
export type Move<T> = Step<T> | Later<T>;

class Later<T> {
  constructor(readonly work: PromiseLike<unknown>, readonly resume?: (value: never) => Move<T>) {}
}

/** Pauses a cursor until `work` settles. The next `take` throws its error, or calls `resume` (by default `next`). */
export function later<T, V>(work: PromiseLike<V>, resume?: (value: V) => Move<T>): Move<T> {
  return new Later(work, resume);
}

/** Something that a cursor offers beside its items. The layer that made the `kind` knows what else it holds. */
export interface Offer {
  readonly kind: symbol;
  /** Learns that the items are only counted, and may be dropped. The result tells at the end how many were. */
  readonly countOnly?: () => () => number;
}

/** The parts that make one kind of cursor differ from another. */
export interface CursorParts<T> {
  /** Makes the next item. `WAIT` means that `source` is waiting. */
  next: () => Move<T>;
  /** Whether `next` runs none of the user's code, apart from what `source` runs. */
  pure: boolean;
  /** The cursor that `next` reads. It is closed with this one. */
  source?: Cursor<unknown>;
  /** Frees what the cursor holds. It is called once, possibly while work is pending or before any `next`. */
  release?: (reason: unknown) => unknown;
  /** What the cursor offers to a reader from a higher layer. */
  offer?: Offer;
}

const DONE = Promise.resolve();
const waiting = (): typeof WAIT => WAIT;
const ended = (): typeof END => END;
const closed = (): never => {
  throw new TypeError("Cannot read a Shell that has been cancelled or disposed");
};

/** Does nothing. As a rejection handler, it marks a failure that is reported elsewhere or no longer matters. */
export function ignore(): void {}

/** A position in a stream of items. Whoever holds a cursor must close it, even after `END` or an error. */
export class Cursor<T> {
  /** Whether taking an item runs none of the user's code, so that a sink may gather items before it writes them. */
  readonly pure: boolean;
  /** It is withdrawn when the cursor is closed. */
  offer: Offer | undefined;
  #next: () => Move<T>;
  readonly #source?: Cursor<unknown>;
  #release?: (reason: unknown) => unknown;
  /** Present if the cursor was made in a scope, where all its work then happens. */
  readonly #reenter?: Reenter;
  /** Answers in place of `#next` while the cursor is paused, ended or closed. */
  #instead?: () => Step<T>;
  #work?: PromiseWithResolvers<void>;
  #closing?: Promise<void>;

  constructor(parts: CursorParts<T>) {
    this.pure = parts.pure && (parts.source?.pure ?? true);
    this.offer = parts.offer;
    const { next, release } = parts;
    const reenter = this.#reenter = hook.scope();
    this.#next = reenter ? () => reenter(next) : next;
    this.#source = parts.source;
    this.#release = reenter && release ? (reason) => reenter(() => release(reason)) : release;
  }

  /** Gives the next item if it can be had now. */
  take(): Step<T> {
    if (this.#instead !== undefined) return this.#instead();
    const move = this.#next();
    // Most items are lines, and a string is neither `END` nor work to wait for.
    return typeof move === "string" ? move : this.#accept(move);
  }

  /** Resolves when `take` is worth calling again, as it is after `close`. It never rejects: `take` throws. */
  wait(): Promise<void> {
    if (this.#instead === undefined && this.#source) return this.#source.wait();
    return this.#work?.promise ?? Promise.resolve();
  }

  /** Waits for the next item. */
  async read(): Promise<T | typeof END> {
    for (;;) {
      const step = this.take();
      if (step !== WAIT) return step;
      await this.wait();
    }
  }

  /** Releases this cursor and everything upstream. Only the first caller hears of a failure to do so. */
  close(reason?: unknown): Promise<void> {
    return this.closeNow(reason) ?? DONE;
  }

  /** The same as `close`, but gives nothing if there is nothing to wait for. */
  closeNow(reason?: unknown): Promise<void> | undefined {
    if (this.#instead === closed) return this.#closing?.catch(ignore);
    const release = this.#release;
    this.#instead = this.#next = closed;
    // A closed cursor may stay reachable for long, as the parts of `cat` do, and must not keep its buffers.
    this.#release = this.offer = undefined;
    this.#work?.resolve();
    let releasing: unknown;
    try {
      releasing = release?.(reason);
    } catch (error) {
      releasing = Promise.reject(error);
    }
    if (!isThenable(releasing) && !this.#work) return this.#closing = this.#source?.closeNow(reason);
    return this.#closing = (async () => {
      try {
        await releasing;
        // The work may be a turn of the event loop, whose message ports must not outlive the cursor.
        if (this.#work) await presentTurn();
      } finally {
        await this.#source?.close(reason);
      }
    })();
  }

  #accept(move: Move<T>): Step<T> {
    if (move === END) this.#instead = ended;
    if (!(move instanceof Later)) return move;
    this.#instead = waiting;
    this.#work = Promise.withResolvers();
    Promise.resolve(move.work).then(
      (value) => this.#resumeWith(() => move.resume ? move.resume(value as never) : this.#next()),
      (error) =>
        this.#resumeWith(() => {
          throw error;
        }),
    );
    return WAIT;
  }

  #resumeWith(move: () => Move<T>): void {
    this.#work?.resolve();
    this.#work = undefined;
    if (this.#instead === closed) return;
    this.#instead = () => {
      this.#instead = undefined;
      return this.#accept(this.#reenter ? this.#reenter(move) : move());
    };
  }
}

/** Closes all the cursors at once, and throws the first failure only when every one is done. */
export async function closeAll(cursors: (Cursor<unknown> | undefined)[], reason?: unknown): Promise<void> {
  for (const result of await Promise.allSettled(cursors.map((cursor) => cursor?.close(reason)))) {
    if (result.status === "rejected") throw result.reason;
  }
}
