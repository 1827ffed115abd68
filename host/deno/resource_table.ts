// Reads Deno's private table of resources, which has an entry for each signal that has a listener.

/** How many signals have listeners, or 0 if Deno has no such table. */
export function countSignalsWithListeners(): number {
  type Internals = Record<symbol, { core?: { resources?(): object } } | undefined> & { internal: symbol };
  const deno = Deno as unknown as Internals;
  const resources = deno[deno.internal]?.core?.resources?.() ?? {};
  return Object.values(resources).filter((name) => name === "signal").length;
}
