// Says what the errors of zip.js mean.

import {
  ERR_ENCRYPTED_CENTRAL_DIRECTORY,
  ERR_EOCDR_NOT_FOUND,
  ERR_INVALID_CRC32,
  ERR_SPLIT_ZIP_FILE,
} from "@zip.js/zip.js/lib/zip-core-native.js";
import { causeOf, codeOf, DryRunStopped } from "../../../host/mod.ts";
import { unsound } from "../entry.ts";

/** Why an entry with a password cannot be unpacked. */
export const ENCRYPTED = "it is encrypted, which is not supported";

const CAUSES: Record<string, string> = {
  [ERR_EOCDR_NOT_FOUND]: "it is cut short: the list of entries at the end of a zip file is missing",
  [ERR_ENCRYPTED_CENTRAL_DIRECTORY]: ENCRYPTED,
  [ERR_SPLIT_ZIP_FILE]: "it is one part of a split zip file: join the parts with zip -s 0",
  [ERR_INVALID_CRC32]: "it is damaged: its content does not match its checksum",
};

/** Throws an error of the library's as a fault of the archive. The disk's errors stay as they are. */
export function rethrow(error: unknown): never {
  if (!(error instanceof Error) || error instanceof DryRunStopped || /^E[A-Z]+$/.test(codeOf(error) ?? "")) throw error;
  throw unsound(CAUSES[error.message] ?? `it is damaged: ${causeOf(error)}`);
}
