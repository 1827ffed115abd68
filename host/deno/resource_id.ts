// Deno's private operations name a file or a pipe by a resource id, which its objects keep under a private symbol.

/** The resource id that an object of Deno's keeps under the symbol with this description, if it has one. */
export function resourceIdOf(holder: object, symbol: string): number | undefined {
  const key = Object.getOwnPropertySymbols(holder).find(({ description }) => description === symbol);
  const id: unknown = key && Reflect.get(holder, key);
  return typeof id === "number" ? id : undefined;
}
