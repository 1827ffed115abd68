import { refuse } from "./checks.ts";
import type { Cursor } from "./cursor.ts";
import { through } from "./through.ts";

/** What a stage does, as a function from the cursor of its input to the cursor of its output. */
export type Fuse<I, O> = (source: Cursor<I>) => Cursor<O>;

/** The library's own stages, as long as nobody has asked for their `readable` or `writable`. */
export const fusible: WeakMap<object, Fuse<never, unknown>> = new WeakMap();

/** Refuses anything but a stage, without touching the sides of one that can be fused. */
export function checkStage(who: string, stage: unknown): void {
  if (fusible.has(stage as object)) return;
  const { readable, writable } = (stage ?? {}) as Partial<ReadableWritablePair>;
  if (!(readable instanceof ReadableStream && writable instanceof WritableStream)) {
    const advice = typeof stage === "function" ? "call it, as in sort(), or give a callback to .map" : undefined;
    refuse(who, "a stage, such as grep(…) or a TransformStream", stage, advice);
  }
  if (readable.locked || writable.locked) throw new TypeError(`${who} cannot use a stream twice: make a new stage`);
}

/** Runs a cursor through a stage: by plain calls if the stage is ours, and through its two sides if not. */
export function connect<I, O>(source: Cursor<I>, stage: ReadableWritablePair<O, I>): Cursor<O> {
  const fuse = fusible.get(stage) as Fuse<I, O> | undefined;
  return fuse ? fuse(source) : through(source, stage);
}
