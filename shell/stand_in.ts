// Puts off the cost of the platform's streams: of loading their classes, and of making one that nobody may look at.

/** A class, whatever its constructor takes. */
type Class = abstract new (...args: never[]) => object;

/**
 * Gives a class for `heir` to extend in place of `base`. It drops out when it is first constructed, or when a member or
 * an `instanceof` is first sought that far, and `heir` then extends `base` as if it always had.
 *
 * Deno takes about 3 ms to load its stream classes, and does so when one is first named. Naming one after `extends`
 * would charge that to every script, even to one that only works on files, or prints its usage.
 */
export function standIn<B extends Class>(base: () => B, heir: () => Class): B {
  function giveWay(): B {
    const real = base();
    Object.setPrototypeOf(heir(), real);
    Object.setPrototypeOf(heir().prototype, real.prototype);
    return real;
  }
  function StandIn(...args: never[]): object {
    return Reflect.construct(giveWay(), args, new.target);
  }
  StandIn.prototype = new Proxy({}, {
    get: (_, key, receiver) => Reflect.get(giveWay().prototype, key, receiver),
    has: (_, key) => key in giveWay().prototype,
    getPrototypeOf: () => giveWay().prototype,
  });
  return StandIn as unknown as B;
}

/**
 * Lets the objects of a prototype pass for `ReadableStream`s without having been made as such. Deno keeps the state of
 * a stream in properties, and each of those is passed on to the object's `streamOf`, which need not exist until then.
 * Gives whether the platform goes along with that, as it would not if the state were in private fields.
 */
export function passForStreams<H extends object>(prototype: H, streamOf: (hollow: H) => ReadableStream): boolean {
  const sample = new ReadableStream();
  function forward(to: H, find: typeof streamOf): H {
    for (const key of Reflect.ownKeys(sample)) {
      Object.defineProperty(to, key, {
        get(this: H): unknown {
          return Reflect.get(find(this), key);
        },
        set(this: H, value: unknown): void {
          Reflect.set(find(this), key, value);
        },
      });
    }
    return to;
  }
  try {
    new ReadableStreamDefaultReader(forward(Object.create(ReadableStream.prototype), () => sample) as ReadableStream);
  } catch {
    return false;
  }
  if (sample.locked) forward(prototype, streamOf);
  return sample.locked;
}
