// Refuses a world of the wrong shape. The entries of its tables are checked where they are read.

import { isVariableName } from "../host/mod.ts";
import { checkOptions, checkString, type Hints, isPlainObject, refuse } from "../shell/mod.ts";
import { isContent } from "./content.ts";
import type { RehearsalWorld } from "./types.ts";

const HINTS: Hints = {
  argv: "write args",
  cwd: "call cd in the function, or wrap it in within({ cwd }, fn)",
  "input answers": "write stdin",
  "fetch urls": "write downloads",
  "date time": "write now",
  dryRun: 'write args: ["--dry-run"], or wrap the function in within({ dryRun: true }, fn)',
};

function checkStrings(who: string, wanted: string, list: unknown): void {
  if (!Array.isArray(list)) refuse(who, wanted, list);
  for (const item of list) checkString(who, item, wanted);
}

/** Throws a `TypeError` that says what to write. */
export function checkWorld(world: RehearsalWorld): void {
  checkOptions("rehearse", world, ["files", "from", "commands", "downloads", "args", "env", "stdin", "now"], HINTS);
  const { files = {}, commands = {}, downloads = {}, env = {}, args = [], stdin = "", now } = world;
  for (const [name, table] of Object.entries({ files, commands, downloads, env })) {
    if (!isPlainObject(table)) refuse(`The ${name} of rehearse`, "an object", table);
  }
  for (const [name, value] of Object.entries(env)) {
    if (!isVariableName(name)) refuse("The env of rehearse", "names of variables", name);
    checkString(`The variable ${name} in the env of rehearse`, value);
  }
  checkStrings("The args of rehearse", "an array of strings", args);
  if (!isContent(stdin)) checkStrings("The stdin of rehearse", "text, bytes or an array of lines", stdin);
  if (now !== undefined && !(now instanceof Date && Number.isFinite(+now))) {
    refuse("The now of rehearse", "a valid Date", now);
  }
}
