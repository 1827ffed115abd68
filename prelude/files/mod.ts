// Single files and folders: making, removing, modes and status.

export * from "./entries.ts";
export * from "./modes.ts";
export * from "./sizes.ts";
export {
  accessTime,
  cmax,
  cmin,
  datefile,
  du,
  fileSize,
  isBlockDevice,
  isCharacterDevice,
  isDirectory,
  isNamedPipe,
  isNotSymbolicLink,
  isRegularFile,
  isSocket,
  isSymbolicLink,
  lstat,
  modificationTime,
  readlink,
  realpath,
  stat,
  statusChangeTime,
  testdir,
  testfile,
  testpath,
} from "./status.ts";
export * from "./which.ts";
