import { noteNeed } from "./needs.ts";
import { presentScope } from "./scope.ts";
import { world } from "./world.ts";

/** The value of an environment variable, as the present scope sees it. */
export function variableOf(name: string): string | undefined {
  const env = presentScope()?.state.env;
  if (env?.has(name)) return env.get(name);
  noteNeed("env", name);
  return world().variable(name);
}
