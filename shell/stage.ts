import { isSequence } from "./checks.ts";
import { FUSE, type Fuse, fuseOf } from "./connect.ts";
import { Cursor, END, later, type Move } from "./cursor.ts";
import { hook } from "./hook.ts";
import { optionalShellOf } from "./shell.ts";

/** `TransformStream` without its constructor, which is slow, and whose two sides a stage would never use. */
const Transform: typeof TransformStream = Object.assign(function (): void {}, {
  prototype: TransformStream.prototype,
}) as never;

/**
 * A `TransformStream` that `Shell.pipe` can fuse. Its two sides are made only if somebody asks for them, and then run
 * the same cursor as the fused form, so the two cannot disagree.
 */
export class Stage<I, O> extends Transform<I, O> {
  readonly #fuse: Fuse<I, O>;
  #pair?: ReadableWritablePair<O, I>;

  constructor(fuse: Fuse<I, O>) {
    super();
    const reenter = hook.scope();
    this.#fuse = reenter ? (source) => reenter(() => fuse(source)) : fuse;
  }

  get [FUSE](): Fuse<I, O> | undefined {
    return this.#pair ? undefined : this.#fuse;
  }

  override get readable(): ReadableStream<O> {
    return this.#sides().readable;
  }

  override get writable(): WritableStream<I> {
    return this.#sides().writable;
  }

  override toString(): string {
    throw new TypeError("A stage cannot become a string: write await strict(source.pipe(stage)) for its output");
  }

  #sides(): ReadableWritablePair<O, I> {
    if (!this.#pair) {
      const { writable, cursor } = inbox<I>();
      this.#pair = { writable, readable: optionalShellOf(this.#fuse(cursor)) };
    }
    return this.#pair;
  }
}

/**
 * Makes the stage for a call of the function `name`. turtle's stages take their source as an argument, so one among
 * `given` is refused before `prepare` checks the rest and says what the stage does.
 */
export function stage<I, O>(name: string, given: IArguments, prepare: () => Fuse<I, O>): TransformStream<I, O> {
  if (Array.prototype.some.call(given, (value) => isSequence(value) && !fuseOf(value))) {
    throw new TypeError(`${name} makes a stage and takes no source: write source.pipe(${name}(…))`);
  }
  return new Stage(prepare());
}

/** Makes a `WritableStream` and the cursor that reads what is written to it. A write ends when its item is taken. */
function inbox<T>(): { writable: WritableStream<T>; cursor: Cursor<T> } {
  let pending: { item: T; taken: PromiseWithResolvers<void> } | undefined;
  let finish: (() => typeof END) | undefined;
  let wake: (() => void) | undefined;
  let controller: WritableStreamDefaultController;

  const writable = new WritableStream<T>({
    start: (given) => void (controller = given),
    write(item) {
      pending = { item, taken: Promise.withResolvers() };
      wake?.();
      return pending.taken.promise;
    },
    close() {
      finish = () => END;
      wake?.();
    },
    abort(reason) {
      finish = () => {
        throw reason;
      };
      wake?.();
    },
  });

  const cursor = new Cursor<T>({
    pure: true,
    next(): Move<T> {
      if (!pending) return finish ? finish() : later(new Promise<void>((resolve) => wake = resolve));
      const { item, taken } = pending;
      pending = undefined;
      taken.resolve();
      return item;
    },
    release(reason) {
      // As with a terminated TransformStream, failing the writable side is what makes a pipe cancel its source.
      const error = reason ?? new TypeError("The stage needs no more input");
      controller.error(error);
      pending?.taken.reject(error);
    },
  });
  return { writable, cursor };
}
