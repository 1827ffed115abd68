// Deno takes about 3 ms to load its stream classes, and does so when one is first named. Naming one after `extends`
// would charge that to every script, even to one that only works on files, or prints its usage.

/** A class, whatever its constructor takes. */
type Class = abstract new (...args: never[]) => object;

/**
 * Gives a class for `heir` to extend in place of `base`. It drops out when it is first constructed, or when a member or
 * an `instanceof` is first sought that far, and `heir` then extends `base` as if it always had.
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
