import { presentScope } from "./scope.ts";
import { world } from "./world.ts";

/** The value of an environment variable, as the present scope sees it. */
export function variableOf(name: string): string | undefined {
  const env = presentScope()?.state.env;
  return env?.has(name) ? env.get(name) : world().variable(name);
}
