// Writes chunks to a path.

import { attempt, codeOf, explain, failure, ifPresent, tried } from "../host/errors.ts";
import { gate } from "../host/gate/gate.ts";
import { isSpared } from "../host/gate/report.ts";
import type { Place } from "../host/place.ts";
import { onDemand } from "../host/runtime.ts";
import { checkOptions } from "../shell/checks.ts";
import { type Cursor, ignore } from "../shell/cursor.ts";
import { Draft } from "./draft.ts";
import { shortcutsOf } from "./shortcuts.ts";
import { writeToHandle } from "./writer.ts";

const previews = onDemand(() => import("./preview.ts"));

const LARGE_FILE = 1 << 22;
/** Paths that stand for a stream, whatever it is connected to. */
const STREAM_PATH = /^\/dev\/(null|zero|full|tty|fd\/\d+)$|^\/proc\/[^/]+\/fd\/\d+$/;
const WRITE_THROUGH = "or pass { atomic: false } to write straight to the file";

/** A source of chunks. It is told whether anybody can see them before the last has been written. */
export type Chunks = (visible: boolean) => Cursor<Uint8Array>;

/** Options of `output`. */
export interface OutputOptions {
  /** Whether a regular file is replaced only once the source has succeeded (the default), or written like `>`. */
  atomic?: boolean;
}

/** Checks the options of `output`, and says how to write. */
export function outputMode(who: string, options: OutputOptions): "replace" | "truncate" {
  checkOptions(who, options, ["atomic"]);
  return options.atomic ?? true ? "replace" : "truncate";
}

/** Writes every chunk to a path: by replacing the file at the end, by writing through like `>`, or like `>>`. */
export async function writeToPath(place: Place, how: "replace" | "truncate" | "append", chunks: Chunks): Promise<void> {
  const { path } = place;
  const standard = path === "/dev/stdout" ? Deno.stdout : path === "/dev/stderr" ? Deno.stderr : undefined;
  if (standard) return await writeToHandle(standard, chunks(true));
  if (isSpared({ targets: [place] })) {
    return await (await previews()).previewWrite(place, how === "append" ? how : "write", chunks(false));
  }
  const action = `write to ${place}`;
  let target: Draft | Deno.FsFile;
  try {
    const options = { write: true, create: true, append: how === "append", truncate: how !== "append" };
    target = how === "replace" && isReplaceable(path, action)
      ? new Draft(path, action, { advice: `; ${WRITE_THROUGH}` })
      : await gate.open(path, options);
  } catch (error) {
    await chunks(true).close(error).catch(ignore);
    throw explain(error, action);
  }
  if (target instanceof Draft) {
    await using draft = target;
    const source = chunks(false);
    if (await copiedByKernel(source, draft)) await source.close();
    else await writeToHandle(draft.file, source, `${place}`);
    attempt(action, () => draft.commit({ keepHardLinks: true }));
  } else {
    using file = target;
    await writeToHandle(file, chunks(true), `${place}`);
  }
}

/** Fills a draft without the bytes passing through the script, if they are a whole large file. */
async function copiedByKernel(source: Cursor<Uint8Array>, draft: Draft): Promise<boolean> {
  const from = shortcutsOf(source).file?.();
  let status: Deno.FileInfo | undefined;
  if (from === undefined || !tried(() => status = Deno.statSync(from)) || !status?.isFile) return false;
  // Deno gives the copy the mode of its source, and a set-id bit must not appear even for a moment.
  if (status.size < LARGE_FILE || status.mode === null || status.mode & 0o7000) return false;
  const { mode } = draft.file.statSync();
  const copy = async (path: string): Promise<void> => {
    await gate.copyFile(from, path);
    gate.chmodSync(path, mode! & 0o777);
  };
  // After a failure the plain way meets the same fault, and can tell whether it lies in reading or in writing.
  return await draft.fill(copy).then(() => true, () => false);
}

/** Whether a regular file, or nothing, is at the path. Throws if that file could not be written either. */
function isReplaceable(path: string, action: string): boolean {
  if (STREAM_PATH.test(path)) return false;
  let info: Deno.FileInfo | undefined;
  try {
    info = ifPresent(() => Deno.statSync(path));
  } catch (error) {
    if (!(error instanceof Deno.errors.NotCapable)) throw error;
    const cause = `replacing it safely needs --allow-read and --allow-write for its folder; ${WRITE_THROUGH}`;
    throw failure(action, cause, Deno.errors.NotCapable);
  }
  if (info?.isFile) checkWritable(path);
  return info?.isFile ?? true;
}

/** Throws if a file is read-only. Renaming over it would succeed, where `>` and `cp` refuse. */
export function checkWritable(path: string): void {
  try {
    gate.openSync(path, { write: true }).close();
  } catch (error) {
    // A program that is running cannot be opened for writing, but is safe to replace.
    if (codeOf(error) !== "ETXTBSY") throw error;
  }
}
