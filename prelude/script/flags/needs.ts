// Finds out which of the programs that a script needs are not installed.

import { absolute, hasSeparator } from "../../../disk/mod.ts";
import { isGranted, onWindows, presentScope, variableOf } from "../../../host/mod.ts";
import { which } from "../../files/which.ts";

/** The programs that are certainly missing. One that could be where the script may not look is given the benefit of the doubt. */
export async function missingAmong(programs: readonly string[]): Promise<string[]> {
  const missing: string[] = [];
  for (const name of new Set(programs)) if (maySearchFor(name) && await which(name) === undefined) missing.push(name);
  return missing;
}

function maySearchFor(name: string): boolean {
  const mayRead = (path: string): boolean => isGranted({ name: "read", path: absolute(path || ".") });
  if (onWindows && !mayReadVariable("PATHEXT")) return false;
  if (hasSeparator(name)) return mayRead(name);
  // Commands look in a scope's `extraPath` too, but `which` does not.
  if (!mayReadVariable("PATH") || "extraPath" in (presentScope()?.defaults ?? {})) return false;
  return variableOf("PATH")?.split(onWindows ? ";" : ":").every(mayRead) ?? false;
}

function mayReadVariable(variable: string): boolean {
  return presentScope()?.state.env.has(variable) || isGranted({ name: "env", variable });
}
