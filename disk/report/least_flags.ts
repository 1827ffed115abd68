// Spells the permissions that a dry run has noted as flags for `deno run`, quoted for a shell.

import { mask, quoteVisibly } from "../../host/mod.ts";
import { hasSeparator, isBeneath, parentOf } from "../path.ts";
import type { DryRun } from "./dry_run.ts";
import { foldPaths, relativeWithin } from "./fold_paths.ts";
import { SYSTEM_FOLDER } from "./needed_permissions.ts";

const KINDS = ["read", "write", "net", "env", "sys", "run"] as const;
/** More paths than these in one flag are folded into their folders. */
const MOST_PATHS = 10;

/** The flags for the real run, when that is started in the folder `start`. */
export function leastFlags(dryRun: DryRun, start: string | undefined): string[] {
  if (dryRun.permissions.of("all")) return ["--allow-all"];
  return KINDS.flatMap((kind) => {
    const names = dryRun.permissions.of(kind);
    if (!names) return [];
    // Deno lets no script write a program that its `--allow-run` lists.
    const isWritten = (program: string): boolean => hasSeparator(program) && dryRun.differsAt(program);
    const isWhole = names === "all" || (kind === "run" && names.values().some(isWritten));
    const list = isWhole ? undefined : (kind === "read" || kind === "write" ? listOfPaths : listOfNames)(names, start);
    return [list === undefined ? `--allow-${kind}` : `--allow-${kind}=${list}`];
  });
}

function listOfPaths(paths: ReadonlySet<string>, start: string | undefined): string | undefined {
  // Deno 2.9 has no way to write a comma in a path, and a secret must not be shown, so the folder above stands in.
  const showable = (path: string): string => {
    const shown = relativeWithin(start, path);
    return path !== "/" && (shown.includes(",") || mask(shown) !== shown) ? showable(parentOf(path)) : path;
  };
  const known = paths.values().filter((path) => path !== SYSTEM_FOLDER).map(showable);
  const folded = foldPaths(known, MOST_PATHS, (folder) => folder === "/").map(({ path }) => path);
  if (folded.includes("/")) return undefined;
  const list = folded.map((path) => relativeWithin(start, path)).join(",");
  const parts = [list && quoteVisibly(list, 1), paths.has(SYSTEM_FOLDER) && '"${TMPDIR:-/tmp}"'];
  return parts.filter(Boolean).join(",");
}

function listOfNames(names: ReadonlySet<string>, start: string | undefined): string | undefined {
  // Without the dot, Deno would look for a program on PATH.
  const shown = [...names].map((name) => start && isBeneath(name, start) ? `./${relativeWithin(start, name)}` : name);
  return shown.some((name) => name.includes(",")) ? undefined : quoteVisibly(shown.map(mask).sort().join(","), 1);
}
