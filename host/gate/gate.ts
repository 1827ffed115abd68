// The gate. Every call that changes the disk or starts a program is made in this folder, and a test holds that. In a
// dry run the gate refuses, so a function that forgot to report its action fails, and does not act.

import { failure, quote } from "../errors.ts";
import { visibleStatus } from "../place.ts";
import { isDry } from "../scope.ts";
import { guard, noteProgram } from "./guard.ts";

const entry = (path: string): string => guard(path, "entry");
const target = (path: string): string => guard(path, "target");

const openedInDryRun = new WeakSet<object>();

function changes({ write, append, create, createNew, truncate }: Deno.OpenOptions): boolean {
  return Boolean(write || append || create || createNew || truncate);
}

function toOpen(path: string, options: Deno.OpenOptions): string {
  return changes(options) ? target(path) : path;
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

async function copyFile(from: string, to: string): Promise<void> {
  await (isDry() ? Deno.copyFileSync : Deno.copyFile)(from, target(to));
}

async function open(path: string, options: Deno.OpenOptions): Promise<Deno.FsFile> {
  // Opening a FIFO waits for its other end.
  const isAtOnce = changes(options) && isDry() && !visibleStatus(path)?.isFifo;
  return opened(await (isAtOnce ? Deno.openSync : Deno.open)(toOpen(path, options), options));
}

async function remove(path: string, options?: Deno.RemoveOptions): Promise<void> {
  await (isDry() ? Deno.removeSync : Deno.remove)(entry(path), options);
}

/** Each is the call of `Deno` with the same name. */
export const gate = {
  chmodSync: (path: string, mode: number): void => Deno.chmodSync(target(path), mode),
  chownSync: (path: string, uid: number | null, gid: number | null): void => Deno.chownSync(target(path), uid, gid),
  copyFile,
  copyFileSync: (from: string, to: string): void => Deno.copyFileSync(from, target(to)),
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

/** Has Deno choose a temporary folder, which is gone again at once, and gives its path. */
export function probeTemporaryFolder(): string {
  const probe = Deno.makeTempDirSync();
  Deno.removeSync(probe);
  return probe;
}

/** Prepares a program's start. In a dry run only a harmless one gets through. */
export function gatedCommand(program: string, options: Deno.CommandOptions, harmless: boolean): Deno.Command {
  if (!harmless && isDry()) throw failure(`run ${quote(program)}`, "this is a dry run, and it is not marked harmless");
  noteProgram();
  return new Deno.Command(program, options);
}
