// The gate. Every call that changes the disk or starts a program is made in this folder, and a test holds that. In a
// dry run the gate refuses whatever is not within the run's own scoped temporaries, so a function that forgot to report
// its action fails, and does not act.

import { failure, ifPresent, isDry, isGranted, quote, tried } from "../../host/mod.ts";
import { opensToWrite } from "../disk.ts";
import { absolute, isAbsolute, join, nameOf, parentOf, trimEnd } from "../path.ts";

/** What a call changes: the entry in its folder, as `rm` does, or whatever that leads to, as a write does. */
export type Reach = "entry" | "target";

const MOST_HOPS = 40;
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
function noteProgram(): void {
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
  if (links > MOST_HOPS) return undefined;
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

const entry = (path: string): string => guard(path, "entry");
const target = (path: string): string => guard(path, "target");

const openedInDryRun = new WeakSet<object>();

function toOpen(path: string, options: Deno.OpenOptions): string {
  return opensToWrite(options) ? target(path) : path;
}

function opened(file: Deno.FsFile): Deno.FsFile {
  if (isDry()) openedInDryRun.add(file);
  return file;
}

/** Whether the calling code may write to an open file. A dry run spares a regular file that was opened outside it. */
export function mayWriteTo(handle: object): boolean {
  return !isDry() || !(handle instanceof Deno.FsFile) || openedInDryRun.has(handle) || !handle.statSync().isFile;
}

// A dry run makes the slow calls at once, or a link made between the guard's look and the call would be a way out.

async function open(path: string, options: Deno.OpenOptions): Promise<Deno.FsFile> {
  // Opening a FIFO waits for its other end.
  const isAtOnce = opensToWrite(options) && isDry() &&
    !(isGranted({ name: "read", path }) && ifPresent(() => Deno.statSync(path))?.isFifo);
  return opened(await (isAtOnce ? Deno.openSync : Deno.open)(toOpen(path, options), options));
}

async function remove(path: string, options?: Deno.RemoveOptions): Promise<void> {
  await (isDry() ? Deno.removeSync : Deno.remove)(entry(path), options);
}

/** Each is the call of `Deno` with the same name. */
export const gate = {
  chmodSync: (path: string, mode: number): void => Deno.chmodSync(target(path), mode),
  chownSync: (path: string, uid: number | null, gid: number | null): void => Deno.chownSync(target(path), uid, gid),
  linkSync: (from: string, to: string): void => Deno.linkSync(target(from), entry(to)),
  mkdirSync: (path: string, options?: Deno.MkdirOptions): void => Deno.mkdirSync(entry(path), options),
  open,
  openSync: (path: string, options: Deno.OpenOptions): Deno.FsFile =>
    opened(Deno.openSync(toOpen(path, options), options)),
  remove,
  removeSync: (path: string, options?: Deno.RemoveOptions): void => Deno.removeSync(entry(path), options),
  renameSync: (from: string, to: string): void => Deno.renameSync(entry(from), entry(to)),
  symlinkSync: (text: string, path: string): void => Deno.symlinkSync(text, entry(path)),
  utimeSync: (path: string, atime: Date, mtime: Date): void => Deno.utimeSync(target(path), atime, mtime),
};

/** Prepares a program's start. In a dry run only a harmless one gets through. */
export function gatedCommand(program: string, options: Deno.CommandOptions, harmless: boolean): Deno.Command {
  if (!harmless && isDry()) throw failure(`run ${quote(program)}`, "this is a dry run, and it is not marked harmless");
  noteProgram();
  return new Deno.Command(program, options);
}
