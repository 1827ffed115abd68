// Deno takes about 3 ms to load its stream classes, and does so when one is first named. Naming one after `extends`
// would charge that to every script, even to one that only works on files, or prints its usage.

/** A class, whatever its constructor takes. */
type Class = abstract new (...args: never[]) => object;

/**
 * Gives a class for `heir` to extend, which has the members of `base` but not its constructor. When a member or an
 * `instanceof` is first sought that far, it drops out of the chain of prototypes, and that of `base` takes its place.
 */
export function membersOf<B extends Class>(base: () => B, heir: () => Class): B {
  const giveWay = (): object => Object.getPrototypeOf(Object.setPrototypeOf(heir().prototype, base().prototype));
  const prototype = new Proxy({}, {
    get: (_, key, receiver) => Reflect.get(giveWay(), key, receiver),
    has: (_, key) => key in giveWay(),
    getPrototypeOf: giveWay,
  });
  return Object.assign(function (): void {}, { prototype }) as unknown as B;
}

/** `membersOf` with the constructor. From its first instance on, `heir` extends `base` as if it always had. */
export function standIn<B extends Class>(base: () => B, heir: () => Class): B {
  function construct(...args: never[]): object {
    Object.setPrototypeOf(heir(), base());
    Object.setPrototypeOf(heir().prototype, base().prototype);
    return Reflect.construct(base(), args, new.target);
  }
  return Object.assign(construct, { prototype: membersOf(base, heir).prototype }) as unknown as B;
}
