// Decides what a dry run may change: the scoped temporaries that it made itself, and nothing else.

import { ifPresent, tried } from "../errors.ts";
import { absolute, isAbsolute, join, nameOf, parentOf, trimEnd } from "../path.ts";
import { isGranted } from "../runtime.ts";
import { isDry } from "../scope.ts";

/** What a call changes: the entry in its folder, as `rm` does, or whatever that leads to, as a write does. */
export type Reach = "entry" | "target";

const MOST_LINKS = 40;
/** The temporaries of dry runs, by paths that are free of links. */
const temporaries = new Set<string>();
/** Those that may not be as the real run would have them, since an action has been skipped in their time. */
const stale = new Set<string>();
let exemptions = 0;
let programHasRun = false;
let actionWasSkipped = false;

/** Runs a synchronous step that makes or removes a temporary, which is real even in a dry run. */
export function exempt<T>(step: () => T): T {
  exemptions++;
  try {
    return step();
  } finally {
    exemptions--;
  }
}

/** Lets dry runs change a temporary that one of them has just made. Returns the function that ends this. */
export function admit(path: string): () => void {
  const real = resolved(absolute(path), "entry");
  if (real !== undefined) temporaries.add(real);
  return () => {
    temporaries.delete(real!);
    stale.delete(real!);
  };
}

/** Notes that a dry run has skipped an action. */
export function noteSkipped(): void {
  actionWasSkipped = true;
  for (const path of temporaries) stale.add(path);
}

/** Whether any dry run of this script has skipped an action, so that the disk may not be as a real run would find it. */
export function hasSkipped(): boolean {
  return actionWasSkipped;
}

/** Whether a skipped action might have changed a temporary that still exists. */
export function hasStaleTemporary(): boolean {
  return stale.size > 0;
}

/** Notes that a program is to run, which can make links where the script cannot see them. */
export function noteProgram(): void {
  programHasRun = true;
}

function isInTemporary(real: string | undefined): boolean {
  while (real !== undefined && !temporaries.has(real)) real = parentOf(real) === real ? undefined : parentOf(real);
  return real !== undefined;
}

/** Whether the calling code may change a path. */
export function mayChange(path: string, reach: Reach): boolean {
  if (exemptions > 0 || !isDry()) return true;
  if (temporaries.size === 0 || path === "") return false;
  const whole = absolute(path);
  // After a final slash or dot the system follows a link, while Deno may drop them and change the link itself.
  const bare = whole.replace(/(?<=.)(\/\.?)+$/, "");
  return isInTemporary(resolved(bare, reach)) && (bare === whole || isInTemporary(resolved(bare, "target")));
}

/** Throws unless the calling code may change a path. A function that has reported its action never gets this far. */
export function guard(path: string, reach: Reach): string {
  if (mayChange(path, reach)) return path;
  throw new Error("this is a dry run, which changes only its own scoped temporaries");
}

/** The path without links, or `undefined` if nobody can say what a change there would touch. */
function resolved(path: string, reach: Reach, links: number = 0): string | undefined {
  const name = nameOf(path);
  if (name === "") return trimEnd(path);
  if (links > MOST_LINKS) return undefined;
  const parent = resolvedFolder(parentOf(path), links);
  if (parent === undefined || name === ".") return parent;
  if (name === "..") {
    // A missing folder would be created on the way, wherever it is.
    if (isGranted({ name: "read", path: parent }) && !tried(() => Deno.statSync(parent))) return undefined;
    // With narrow permissions Deno resolves `..` by spelling, and so the two ways must agree.
    return parentOf(parent) === resolvedFolder(spelledParent(path), links) ? parentOf(parent) : undefined;
  }
  const entry = join(parent, name);
  return reach === "entry" ? entry : followed(entry, links);
}

function resolvedFolder(path: string, links: number): string | undefined {
  return resolved(path, "target", links);
}

/** What a path that ends in `..` comes to when no link is followed. */
function spelledParent(path: string): string {
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "..") names.pop();
    else if (name !== "." && name !== "") names.push(name);
  }
  return `/${names.join("/")}`;
}

function followed(entry: string, links: number): string | undefined {
  if (!isGranted({ name: "read", path: entry })) {
    // A script that may not read here could not have made a link here either, but a program could.
    return programHasRun && !temporaries.has(entry) && isInTemporary(entry) ? undefined : entry;
  }
  try {
    const info = ifPresent(() => Deno.lstatSync(entry));
    if (!info?.isSymlink) return info?.isFile && info.nlink! > 1 ? undefined : entry;
    const next = Deno.readLinkSync(entry);
    // A text that is not UTF-8 arrives changed, and so names something else.
    if (next.includes("\ufffd")) return undefined;
    return resolved(isAbsolute(next) ? next : join(parentOf(entry), next), "target", links + 1);
  } catch {
    return undefined;
  }
}
