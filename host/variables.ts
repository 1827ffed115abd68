import { presentScope } from "./scope.ts";

/** The value of an environment variable, as the present scope sees it. */
export function variableOf(name: string): string | undefined {
  const env = presentScope()?.state.env;
  return env?.has(name) ? env.get(name) : Deno.env.get(name);
}
