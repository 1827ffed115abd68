export type { OutputOptions } from "../../io/path_writer.ts";
export type { PathLike } from "../../host/path.ts";
export {
  cmax,
  cmin,
  datefile,
  du,
  isNotSymbolicLink,
  readlink,
  realpath,
  testdir,
  testfile,
  testpath,
} from "../files/questions.ts";
export * from "../files/entries.ts";
export * from "../files/modes.ts";
export * from "../files/remove.ts";
export * from "../files/sizes.ts";
export {
  accessTime,
  fileSize,
  isBlockDevice,
  isCharacterDevice,
  isDirectory,
  isNamedPipe,
  isRegularFile,
  isSocket,
  isSymbolicLink,
  lstat,
  modificationTime,
  stat,
  statusChangeTime,
} from "../files/status.ts";
export * from "../files/which.ts";
export * from "../transfer/cp_mv.ts";
