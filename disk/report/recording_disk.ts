// A disk that passes each call on to a picture, and notes the permissions that Deno would check for it.

import { ifPossible } from "../../host/mod.ts";
import { type Claim, type Descriptor, type Disk, type DiskReader, opensToWrite } from "../disk.ts";
import { absolute, join, parentOf } from "../path.ts";
import { onDisk } from "../present.ts";
import { peek } from "../status.ts";
import type { DryRun } from "./dry_run.ts";
import type { NeededPermissions } from "./needed_permissions.ts";

/** A dry run's picture, as seen by a script whose least flags are wanted. */
export class RecordingDisk implements Disk {
  readonly #picture: Disk;
  readonly #beneath: DiskReader;
  readonly #needed: NeededPermissions;
  /** The file system of each folder that has been asked about, if the script may find that out. */
  readonly #devices = new Map<string, number | undefined>();
  /** Where the real run would make the temporary that is about to be claimed. */
  #wantedFolder?: string;

  constructor({ picture, beneath, permissions }: DryRun) {
    this.#picture = picture;
    this.#beneath = beneath;
    this.#needed = permissions;
  }

  stat(path: string): Deno.FileInfo {
    return this.#picture.stat(this.#read(path));
  }

  lstat(path: string): Deno.FileInfo {
    return this.#picture.lstat(this.#read(path));
  }

  readDir(path: string): Iterable<Deno.DirEntry> {
    return this.#picture.readDir(this.#read(path));
  }

  readLink(path: string): string {
    return this.#picture.readLink(this.#read(path));
  }

  realPath(path: string): string {
    return this.#picture.realPath(this.#read(path));
  }

  open(path: string, options?: Deno.OpenOptions): Deno.FsFile {
    this.#noteOpening(path, options);
    return this.#watched(this.#picture.open(path, options), absolute(path));
  }

  async openAsync(path: string, options?: Deno.OpenOptions): Promise<Deno.FsFile> {
    this.#noteOpening(path, options);
    const whole = absolute(path);
    return this.#watched(await this.#picture.openAsync(path, options), whole);
  }

  openLock(path: string): Deno.FsFile {
    return this.#watched(this.#picture.openLock(this.#write(path)), absolute(path));
  }

  mkdir(path: string, options?: Deno.MkdirOptions): void {
    this.#picture.mkdir(this.#write(path), options);
  }

  remove(path: string, options?: Deno.RemoveOptions): void {
    this.#picture.remove(this.#write(path), options);
  }

  removeTree(path: string): Promise<void> {
    return this.#picture.removeTree(this.#write(path));
  }

  rename(from: string, to: string): void {
    this.#needed.addBoth(from);
    this.#picture.rename(from, this.#write(to));
    if (!this.#mayCrossDevices(from, to)) return;
    // A picture renames anywhere, whereas the real run copies to a draft beside the destination.
    this.#needed.addBoth(parentOf(absolute(to)));
    if (this.#holdsLink(to)) this.#needed.addBoth();
  }

  link(from: string, to: string): void {
    this.#needed.addBoth(from);
    this.#needed.addBoth(to);
    this.#picture.link(from, to);
  }

  symlink(text: string, path: string): void {
    this.#needed.addBoth();
    this.#picture.symlink(text, path);
  }

  chmod(path: string, mode: number): void {
    this.#picture.chmod(this.#write(path), mode);
  }

  chown(path: string, uid: number | null, gid: number | null): void {
    this.#picture.chown(this.#write(path), uid, gid);
  }

  utime(path: string, atime: Date, mtime: Date): void {
    this.#picture.utime(this.#write(path), atime, mtime);
  }

  copyFile(from: string, to: string, source: Deno.FileInfo, replaced?: Deno.FileInfo): Promise<void> {
    // The real disk checks the size of the copy.
    this.#needed.addBoth(to);
    return this.#picture.copyFile(this.#read(from), to, source, replaced);
  }

  temporaryFolder(): string {
    const folder = this.#picture.temporaryFolder();
    if (!this.#beneath.may("write", folder)) this.#needed.guessedFolder = folder;
    return folder;
  }

  folderForTemporary(folder: string): string {
    return this.#picture.folderForTemporary(this.#wantedFolder = folder);
  }

  claim(path: string, target?: string): Claim {
    // The kept folder of a transaction is its own target, and lies where a temporary would.
    if (target === undefined || target === path) this.#needed.noteTemporary(path, this.#wantedFolder);
    else this.#needed.noteRandomName(path);
    this.#wantedFolder = undefined;
    return this.#picture.claim(this.#write(path), target);
  }

  // The rest need no permission, or are used only where the script holds it already.

  aclOf(path: string): Uint8Array | undefined {
    return this.#picture.aclOf(path);
  }

  setAcl(path: string, acl: Uint8Array | undefined): boolean {
    return this.#picture.setAcl(path, acl);
  }

  mayExecute(path: string): boolean | undefined {
    return this.#picture.mayExecute(path);
  }

  may(access: "read" | "write", path?: string): boolean {
    return this.#picture.may(access, path);
  }

  descriptorOf(file: Deno.FsFile, path: string, append: boolean): Descriptor | undefined {
    return this.#picture.descriptorOf(file, path, append);
  }

  forPeeking(): Disk {
    return this.#picture;
  }

  #read(path: string): string {
    this.#needed.add("read", path);
    return path;
  }

  #write(path: string): string {
    this.#needed.add("write", path);
    return path;
  }

  #noteOpening(path: string, options: Deno.OpenOptions = { read: true }): void {
    if (options.read) this.#read(path);
    if (options.create) this.#needed.addWrite(path, false);
    else if (opensToWrite(options)) this.#write(path);
  }

  /** Deno checks these calls on an open file against its real path. */
  #watched(file: Deno.FsFile, path: string): Deno.FsFile {
    const noting = <A extends unknown[], R>(kind: "read" | "write", call: (...given: A) => R) => (...given: A): R => {
      this.#needed.add(kind, ifPossible(() => this.#picture.realPath(path)) ?? path);
      return call.apply(file, given);
    };
    return Object.assign(file, {
      stat: noting("read", file.stat),
      statSync: noting("read", file.statSync),
      utime: noting("write", file.utime),
      utimeSync: noting("write", file.utimeSync),
    });
  }

  #mayCrossDevices(from: string, to: string): boolean {
    const [source, destination] = [from, to].map((path) => parentOf(absolute(path)));
    if (source === destination) return false;
    const device = this.#deviceOf(source);
    return device === undefined || device !== this.#deviceOf(destination);
  }

  /** A folder that only the picture has would be on the file system of the one above it. */
  #deviceOf(folder: string): number | undefined {
    if (!this.#devices.has(folder) && this.#beneath.may("read", folder)) {
      const device = ifPossible(() => this.#beneath.stat(folder).dev);
      this.#devices.set(folder, device ?? (parentOf(folder) === folder ? undefined : this.#deviceOf(parentOf(folder))));
    }
    return this.#devices.get(folder);
  }

  /** Whether a path is a link or a tree with one in it, as far as is known. */
  #holdsLink(path: string): boolean {
    const search = (
      path: string,
      { isSymlink, isDirectory }: Pick<Deno.DirEntry, "isSymlink" | "isDirectory">,
    ): boolean =>
      isSymlink ||
      (isDirectory && [...this.#picture.readDir(path)].some((entry) => search(join(path, entry.name), entry)));
    return onDisk(this.#picture, () => peek(path, (disk) => search(path, disk.lstat(path)))) === true;
  }
}
