// A hollow Shell gets its platform stream only if foreign code asks for one. The callback of `flatMap` may make
// thousands of Shells that only the library reads, and making a stream takes longer than reading a small file.
//
// This leans on Deno keeping the state of a stream in properties. Where it does not, no Shell is hollow.

import type { Cursor } from "./cursor.ts";
import { StreamAdapter } from "./stream_adapter.ts";

/** Lacks the `ReadableStream` constructor's work, but inherits from `Shell` once the first is made. */
class Hollow<T> {
  readonly #adapter: StreamAdapter<T>;

  constructor(cursor: Cursor<T>) {
    this.#adapter = new StreamAdapter(cursor);
  }

  static adapterOf<T>(hollow: Hollow<T>): StreamAdapter<T> {
    return hollow.#adapter;
  }
}

let isWanted = false;
let isPossible: boolean | undefined;

/** Calls a callback, within which the library's Shells are hollow. */
export function withHollowShells<T, R>(fn: (item: T) => R, item: T): R {
  const before = isWanted;
  isWanted = true;
  try {
    return fn(item);
  } finally {
    isWanted = before;
  }
}

/** Makes a hollow Shell, if one is wanted now and the platform takes it for a stream. */
export function hollowShell<T>(shellPrototype: object, cursor: Cursor<T>): object | undefined {
  return isWanted && (isPossible ??= prepare(shellPrototype)) ? new Hollow(cursor) : undefined;
}

/** The adapter of what `hollowShell` has made. */
export function adapterOfHollow<T>(shell: object): StreamAdapter<T> {
  return Hollow.adapterOf(shell as Hollow<T>);
}

function prepare(shellPrototype: object): boolean {
  if (!forwardingWorks()) return false;
  Object.setPrototypeOf(Hollow.prototype, shellPrototype);
  Reflect.deleteProperty(Hollow.prototype, "constructor");
  forwardState(Hollow.prototype, (hollow) => adapterOfHollow(hollow).stream);
  return true;
}

/** Gives `target` an accessor for each property in which a stream keeps its state, which leads to a real stream. */
function forwardState(target: object, streamOf: (self: object) => ReadableStream): void {
  for (const key of Reflect.ownKeys(new ReadableStream())) {
    Object.defineProperty(target, key, {
      get(): unknown {
        return Reflect.get(streamOf(this), key);
      },
      set(value: unknown): void {
        Reflect.set(streamOf(this), key, value);
      },
    });
  }
}

/** Whether a reader of such an object locks the real stream, as it would not if the state were in private fields. */
function forwardingWorks(): boolean {
  const real = new ReadableStream();
  const sample = Object.create(ReadableStream.prototype);
  forwardState(sample, () => real);
  try {
    new ReadableStreamDefaultReader(sample);
  } catch {
    return false;
  }
  return real.locked;
}
