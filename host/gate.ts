// The gate. Every call that changes the disk or starts a program is made here, and a test holds that.

/** Each is the call of `Deno` with the same name. */
export const gate = {
  chmodSync: (path: string, mode: number): void => Deno.chmodSync(path, mode),
  chownSync: (path: string, uid: number | null, gid: number | null): void => Deno.chownSync(path, uid, gid),
  copyFile: (from: string, to: string): Promise<void> => Deno.copyFile(from, to),
  copyFileSync: (from: string, to: string): void => Deno.copyFileSync(from, to),
  linkSync: (from: string, to: string): void => Deno.linkSync(from, to),
  makeTempDirSync: (): string => Deno.makeTempDirSync(),
  mkdirSync: (path: string, options?: Deno.MkdirOptions): void => Deno.mkdirSync(path, options),
  open: (path: string, options: Deno.OpenOptions): Promise<Deno.FsFile> => Deno.open(path, options),
  openSync: (path: string, options: Deno.OpenOptions): Deno.FsFile => Deno.openSync(path, options),
  remove: (path: string, options?: Deno.RemoveOptions): Promise<void> => Deno.remove(path, options),
  removeSync: (path: string, options?: Deno.RemoveOptions): void => Deno.removeSync(path, options),
  renameSync: (from: string, to: string): void => Deno.renameSync(from, to),
  symlinkSync: (target: string, path: string): void => Deno.symlinkSync(target, path),
  utimeSync: (path: string, atime: Date, mtime: Date): void => Deno.utimeSync(path, atime, mtime),
  command: (program: string, options: Deno.CommandOptions): Deno.Command => new Deno.Command(program, options),
};
