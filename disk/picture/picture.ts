// The picture: a disk that shows another with changes laid over it, which it keeps in memory.

import { codeOf, ifPossible, world } from "../../host/mod.ts";
import { sliceIsOver, turn } from "../../shell/mod.ts";
import type { Claim, Descriptor, Disk, DiskReader } from "../disk.ts";
import { copying, isSparse } from "../file_bytes.ts";
import { modeOfCopy } from "../mode_bits.ts";
import { isSeparator, join, parentOf, trimEnd } from "../path.ts";
import { systemError } from "./errors.ts";
import { Inodes, type User } from "./inodes.ts";
import { MemoryFile } from "./memory_file.ts";
import { type Attributes, isUnseen, mayHoldEntries, type Node, pathBeneath, pathOfFolder, statusOf } from "./node.ts";
import { openIn } from "./open.ts";
import { renameIn } from "./rename.ts";
import { type Entry, type Resolver, writablePathOf } from "./resolve.ts";
import { claimIn, standInFor, temporaryFolderOf } from "./temporaries.ts";
import { type NamedEntry, Tree } from "./tree.ts";

/** What a picture lies over. */
export interface Ground {
  beneath: DiskReader;
  /** The same disk, if temporaries are to be real wherever the script may write. */
  real?: Disk;
  /** The clock of the files' times, in milliseconds. */
  now?: () => number;
  /** Who makes new files, if not the script's own user. */
  user?: User;
}

/** A disk whose changes reach nothing beneath it, but for its own temporaries. */
export class Picture implements Disk {
  readonly tree: Tree;
  readonly #beneath: DiskReader;
  readonly #paths: Resolver;
  readonly #opened = new WeakSet<object>();

  constructor({ beneath, real, now = world().now, user }: Ground) {
    this.tree = new Tree(new Inodes(beneath, now, user), real);
    this.#beneath = beneath;
    this.#paths = this.tree.resolver;
  }

  stat(path: string): Deno.FileInfo {
    return this.#status(this.#paths.existing(path, true).node, "stat");
  }

  lstat(path: string): Deno.FileInfo {
    return this.#status(this.#paths.existing(path, false).node, "lstat");
  }

  readDir(path: string): Deno.DirEntry[] {
    const { node } = this.#paths.existing(path, true);
    if (!mayHoldEntries(node)) throw systemError("ENOTDIR");
    return this.tree.list(node);
  }

  readLink(path: string): string {
    const { node } = this.#paths.existing(path, false);
    if (node.kind === "unknown") return this.#beneath.readLink(pathBeneath(node));
    if (node.kind !== "link") throw systemError("EINVAL");
    return node.text;
  }

  realPath(path: string): string {
    const { folder, name, node } = this.#paths.existing(path, true);
    if (node.kind === "unknown" && node.entries.size === 0) this.#status(node, "stat");
    return mayHoldEntries(node) ? pathOfFolder(node) : join(pathOfFolder(folder), name!);
  }

  aclOf(): undefined {}

  mayExecute(path: string): boolean | undefined {
    const { origin, attributes } = this.#paths.existing(path, true).node;
    return origin && !attributes ? this.#beneath.mayExecute(origin.path) : undefined;
  }

  /** Writing is answered for the real run, which is taken to have the permission. */
  may(access: "read" | "write", path?: string): boolean {
    if (access === "write" || this.#beneath.may("read", path)) return true;
    return path !== undefined && ifPossible(() => isOwn(this.#paths.entryAt(path, false))) === true;
  }

  open(path: string, options: Deno.OpenOptions = { read: true }): Deno.FsFile {
    const found = openIn(this.tree, path, options);
    return found instanceof MemoryFile ? found : this.#noted(found.disk.open(found.path, options));
  }

  async openAsync(path: string, options: Deno.OpenOptions = { read: true }): Promise<Deno.FsFile> {
    const found = openIn(this.tree, path, options);
    if (found instanceof MemoryFile) return found;
    // What cannot make the call wait is opened at once, before a link can take its place.
    return this.#noted(await found.disk[found.mayWait ? "openAsync" : "open"](found.path, options));
  }

  /** Whether a real file was opened through this picture. */
  hasOpened(file: object): boolean {
    return this.#opened.has(file);
  }

  mkdir(path: string, options: Deno.MkdirOptions = {}): void {
    if (options.recursive) return this.#makeWithParents(path, options.mode);
    const entry = this.#vacant(trimEnd(path));
    const real = writablePathOf(entry.folder, entry.name);
    if (real) return this.tree.real!.mkdir(real, options);
    this.tree.put(entry, this.tree.inodes.newFolder(entry.folder, entry.name, options.mode ?? 0o777));
  }

  remove(path: string, { recursive }: Deno.RemoveOptions = {}): void {
    const entry = this.#paths.existing(trimEnd(path), false);
    const { folder, name, node } = entry;
    if (name === undefined) throw systemError("EINVAL");
    if (isSeparator(path.at(-1)) && !mayHoldEntries(node)) throw systemError("ENOTDIR");
    // Only the system can tell what is there.
    if (isUnseen(node) && writablePathOf(folder, name)) return this.tree.real!.remove(node.origin!.path, { recursive });
    if (!recursive && mayHoldEntries(node) && this.tree.list(node).length > 0) throw systemError("ENOTEMPTY");
    this.tree.remove({ ...entry, name });
  }

  removeTree(path: string): Promise<void> {
    return Promise.try(() => this.remove(path, { recursive: true }));
  }

  rename(from: string, to: string): void {
    renameIn(this.tree, from, to);
  }

  link(from: string, to: string): void {
    const [source, entry] = [this.#paths.existing(from, false), this.#vacant(to)];
    if (source.node.kind !== "file") throw systemError("EPERM");
    const [original, real] = [writablePathOf(source.folder, source.name!), writablePathOf(entry.folder, entry.name)];
    if (original && real && source.node.origin?.path === original) return this.tree.real!.link(original, real);
    if (original || real) throw systemError("EXDEV");
    this.tree.change(source).nlink++;
    this.tree.put(entry, source.node);
  }

  symlink(text: string, path: string): void {
    if (text === "") throw systemError("ENOENT");
    const entry = this.#vacant(path);
    const [{ real }, realPath] = [this.tree, writablePathOf(entry.folder, entry.name)];
    // Deno makes a link only for a script that may read and write everywhere.
    if (realPath && real!.may("read") && real!.may("write")) real!.symlink(text, realPath);
    else this.tree.put(entry, this.tree.inodes.newLink(entry.folder, text));
  }

  chmod(path: string, mode: number): void {
    this.#adjust(path, (real, path) => real.chmod(path, mode), (old) => ({ mode: old.mode & ~0o7777 | mode & 0o7777 }));
  }

  chown(path: string, uid: number | null, gid: number | null): void {
    this.#adjust(
      path,
      (real, path) => real.chown(path, uid, gid),
      (old) => ({ uid: uid ?? old.uid, gid: gid ?? old.gid }),
    );
  }

  utime(path: string, atime: Date, mtime: Date): void {
    this.#adjust(path, (real, path) => real.utime(path, atime, mtime), () => ({ atime: +atime, mtime: +mtime }));
  }

  async copyFile(from: string, to: string, source: Deno.FileInfo, replaced?: Deno.FileInfo): Promise<void> {
    const [{ node }, entry] = [this.#paths.existing(from, true), this.#vacant(to)];
    if (node.kind !== "file") throw systemError("EINVAL");
    if (writablePathOf(entry.folder, entry.name) && !node.content?.doubt) {
      using input = this.open(from);
      using output = this.open(to, { write: true, createNew: true, mode: 0o600 });
      for (const _ of copying(input, output, 0, Infinity, isSparse(source))) if (sliceIsOver()) await turn();
    } else {
      // The real copy would fail if the source cannot be opened.
      if (!node.content) this.#beneath.open(node.origin!.path).close();
      this.tree.put(entry, this.tree.inodes.newFile(entry.folder, 0o600, this.tree.inodes.contentOf(node)));
    }
    if (!replaced) this.chmod(to, modeOfCopy(source, () => this.stat(to)));
  }

  setAcl(): boolean {
    return false;
  }

  descriptorOf(file: Deno.FsFile, path: string, append: boolean): Descriptor | undefined {
    const { origin } = this.#paths.existing(path, true).node;
    return origin?.isWritable ? this.tree.real!.descriptorOf(file, origin.path, append) : undefined;
  }

  openLock(path: string): Deno.FsFile {
    return this.open(path, { append: true, create: true });
  }

  forPeeking(): Disk {
    return this;
  }

  temporaryFolder(): string {
    return temporaryFolderOf(this.tree);
  }

  folderForTemporary(folder: string): string {
    return standInFor(this.tree, folder);
  }

  claim(path: string, target?: string): Claim {
    return claimIn(this.tree, path, target);
  }

  /** What the script may not look at is left to the disk beneath, which asks for the permission or refuses. */
  #status(node: Node, call: "stat" | "lstat"): Deno.FileInfo {
    if (node.kind === "unknown") return this.#beneath[call](pathBeneath(node));
    if (node.attributes) return statusOf(node, node.attributes);
    return node.kind === "folder" ? this.#beneath.stat(node.origin!.path) : node.origin!.status!;
  }

  /** The entry for a path at which something is to be made. What is not known to be there is taken not to be. */
  #vacant(path: string): NamedEntry {
    const entry = this.#paths.entryAt(path, false);
    if (entry.name === undefined || (entry.node && entry.node.kind !== "unknown")) throw systemError("EEXIST");
    if (entry.wantsFolder) throw systemError("ENOENT");
    return { ...entry, name: entry.name };
  }

  #makeWithParents(path: string, mode: number | undefined): void {
    const makeUnlessFolder = (): void => {
      const node = ifPossible(() => this.#paths.existing(path, true).node);
      if (!mayHoldEntries(node)) return this.mkdir(path, { mode });
      if (isUnseen(node) && node.origin!.isWritable) {
        this.tree.real!.mkdir(node.origin!.path, { recursive: true, mode });
      }
    };
    try {
      makeUnlessFolder();
    } catch (error) {
      if (codeOf(error) !== "ENOENT" || parentOf(path) === path) throw error;
      this.#makeWithParents(parentOf(path), mode);
      makeUnlessFolder();
    }
  }

  #adjust(
    path: string,
    inTemporary: (real: Disk, path: string) => void,
    changes: (old: Attributes) => Partial<Attributes>,
  ): void {
    const entry = this.#paths.existing(path, true);
    const { origin } = entry.node;
    if (origin?.isWritable) return inTemporary(this.tree.real!, origin.path);
    const attributes = this.tree.change(entry);
    Object.assign(attributes, changes(attributes));
  }

  #noted(file: Deno.FsFile): Deno.FsFile {
    this.#opened.add(file);
    return file;
  }
}

/** Whether the picture knows an entry without asking the disk beneath. */
function isOwn({ folder, name, node }: Entry): boolean {
  return node ? !node.origin : !folder.origin || folder.entries.has(name!);
}
