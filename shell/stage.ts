import { isSequence } from "./checks.ts";
import { type Fuse, fusible } from "./connect.ts";
import { inbox } from "./inbox.ts";
import { shellOf } from "./shell.ts";

/**
 * A `TransformStream` that `Shell.pipe` can fuse. Its two sides are made only if somebody asks for them, and then run
 * the same cursor as the fused form, so the two cannot disagree.
 */
export class Stage<I, O> extends TransformStream<I, O> {
  readonly #fuse: Fuse<I, O>;
  #pair?: ReadableWritablePair<O, I>;

  constructor(fuse: Fuse<I, O>) {
    super();
    this.#fuse = fuse;
    fusible.set(this, fuse as Fuse<unknown, O>);
  }

  override get readable(): ReadableStream<O> {
    return this.#sides().readable;
  }

  override get writable(): WritableStream<I> {
    return this.#sides().writable;
  }

  #sides(): ReadableWritablePair<O, I> {
    if (!this.#pair) {
      fusible.delete(this);
      const { writable, cursor } = inbox<I>();
      this.#pair = { writable, readable: shellOf(this.#fuse(cursor)) };
    }
    return this.#pair;
  }
}

/**
 * Makes the stage for a call of the function `name`. turtle's stages take their source as an argument, so one among
 * `given` is refused before `prepare` checks the rest and says what the stage does.
 */
export function stage<I, O>(name: string, given: IArguments, prepare: () => Fuse<I, O>): TransformStream<I, O> {
  if ([...given].some((value) => isSequence(value) && !fusible.has(value))) {
    throw new TypeError(`${name} makes a stage and takes no source: write source.pipe(${name}(…))`);
  }
  return new Stage(prepare());
}
