// Copies a regular file: by the kernel where that is safe, and otherwise through the script.

import { ifPresent, onWindows } from "../../host/mod.ts";
import { sliceIsOver, turn } from "../../shell/mod.ts";
import { copying, isSparse } from "../file_bytes.ts";
import { isNoMoreOpen, modeOfCopy } from "../mode_bits.ts";

/** Below this size, handing a copy to another thread takes longer than the copy. */
const SMALL_FILE = 1 << 20;

/** Whether `Deno.copyFile` will do. It fills holes, and gives the copy its source's mode before the first byte. */
function kernelMayCopy(source: Deno.FileInfo, replaced?: Deno.FileInfo): boolean {
  const { mode } = source;
  return mode === null || (!(mode & 0o6000) && !isSparse(source) && isNoMoreOpen(mode, replaced?.mode ?? 0o777));
}

/** Does the work of `Disk.copyFile`. */
export async function copyRegularFile(
  from: string,
  to: string,
  source: Deno.FileInfo,
  replaced?: Deno.FileInfo,
): Promise<void> {
  if (kernelMayCopy(source, replaced)) {
    // The kernel takes a small file in one piece, so the copy cannot be cut short.
    if (source.size < SMALL_FILE) return Deno.copyFileSync(from, to);
    await Deno.copyFile(from, to);
    return checkWhole(from, source, Deno.statSync(to).size);
  }
  using input = Deno.openSync(from);
  using output = Deno.openSync(to, { write: true, createNew: true, mode: 0o600 });
  for (const _ of copying(input, output, 0, Infinity, isSparse(source))) if (sliceIsOver()) await turn();
  checkWhole(from, source, Deno.statSync(to).size);
  if (!replaced && !onWindows) Deno.chmodSync(to, modeOfCopy(source, () => Deno.statSync(to)));
}

/** Throws if the source was cut during the copy. The kernel's own files claim more bytes than they hold, but never change. */
function checkWhole(from: string, before: Deno.FileInfo, copied: number): void {
  if (copied >= before.size) return;
  const now = ifPresent(() => Deno.statSync(from));
  if (now?.size === before.size && now.mtime?.getTime() === before.mtime?.getTime()) return;
  throw new Error(`the source shrank during the copy, which got ${copied} of its ${before.size} bytes`);
}
