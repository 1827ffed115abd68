// The one interface to the file system. It is at the level of system calls, so that whatever is built on it, such as a
// copy, a draft, a walk or an edit, is written once for every implementation.
//
// A call takes paths as Deno does, and fails with the error that Deno's call of the same name would throw. Nearly all are
// synchronous, which for files and folders is several times faster than handing them to another thread.

/** The calls that change nothing. */
export interface DiskReader {
  stat(path: string): Deno.FileInfo;
  lstat(path: string): Deno.FileInfo;
  readDir(path: string): Iterable<Deno.DirEntry>;
  readLink(path: string): string;
  realPath(path: string): string;
  /** Opens a file for reading. */
  open(path: string): Deno.FsFile;
  /** `open` for a FIFO or a device, which can make it wait. */
  openAsync(path: string): Promise<Deno.FsFile>;
  /** A file's access control list, if it is known to have one. */
  aclOf(path: string): Uint8Array | undefined;
  /** Whether this user may run a file, or `undefined` if the system cannot be asked. */
  mayExecute(path: string): boolean | undefined;
  /** Whether the script's permissions cover a path, or without one, every path. Asking never prompts. */
  may(access: "read" | "write", path?: string): boolean;
}

/** A number that a child can be given as an output, in place of an open file. */
export interface Descriptor {
  readonly number: number;
  close(): void;
}

/** A temporary that the disk has been told of. */
export interface Claim {
  /** Whether it would outlast the script, if nobody removed it. */
  readonly isReal: boolean;
  /** Says that it is to stay, and tells whether it can. If not, it must be discarded all the same. */
  keep(): boolean;
  /** Removes it, if it is there. */
  discard(): void;
}

/** A file system. */
export interface Disk extends DiskReader {
  open(path: string, options?: Deno.OpenOptions): Deno.FsFile;
  openAsync(path: string, options?: Deno.OpenOptions): Promise<Deno.FsFile>;
  mkdir(path: string, options?: Deno.MkdirOptions): void;
  remove(path: string, options?: Deno.RemoveOptions): void;
  /** A recursive `remove`, during which the script's other tasks go on. */
  removeTree(path: string): Promise<void>;
  rename(from: string, to: string): void;
  link(from: string, to: string): void;
  symlink(text: string, path: string): void;
  chmod(path: string, mode: number): void;
  chown(path: string, uid: number | null, gid: number | null): void;
  utime(path: string, atime: Date, mtime: Date): void;
  /**
   * Copies the regular file `from`, whose status is `source`, to a path that holds nothing. The copy gets the mode of
   * its source, unless it is to replace the file whose status is `replaced`: then its mode is one that lets in nobody
   * whom that file keeps out.
   */
  copyFile(from: string, to: string, source: Deno.FileInfo, replaced?: Deno.FileInfo): Promise<void>;
  /** Gives a file a list from `aclOf`, or takes its list away, and tells whether it could. */
  setAcl(path: string, acl: Uint8Array | undefined): boolean;
  /** The number for a file that has just been opened at `path`, if a child can write to it by itself. */
  descriptorOf(file: Deno.FsFile, path: string, append: boolean): Descriptor | undefined;
  /** Opens the file of a lock, and makes it if it is missing. It stays, since others may be waiting on it. */
  openLock(path: string): Deno.FsFile;
  /** The disk for a look that the script could do without, and so needs no permission for. */
  forPeeking(): Disk;
  /** Where temporaries go if no variable says so. */
  temporaryFolder(): string;
  /** Where to make a scoped temporary that is wanted in a folder. Only a dry run may know a better place. */
  folderForTemporary(folder: string): string;
  /**
   * Learns that what is about to be made at an absolute path is a temporary: one of the script's, or else a hidden file
   * of the library's that serves a change to `target`, such as a draft.
   */
  claim(path: string, target?: string): Claim;
}

/** Whether opening a file with these options can change it. */
export function opensToWrite({ write, append, create, createNew, truncate }: Deno.OpenOptions = {}): boolean {
  return Boolean(write || append || create || createNew || truncate);
}
