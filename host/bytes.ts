// Writes all of some bytes, however few of them the target takes at a time.

import { pause, pauseSync } from "../shell/mod.ts";
import { codeOf } from "./errors/restate.ts";

/** No bytes. */
export const NOTHING: Uint8Array = new Uint8Array();

/** Another program can leave a shared pipe or terminal non-blocking, and then a full one refuses instead of waiting. */
export function isFullForNow(error: unknown): boolean {
  return error instanceof Deno.errors.WouldBlock || codeOf(error) === "EAGAIN";
}

/** Writes all the bytes, blocking the thread. */
export function writeAllSync(target: Pick<Deno.FsFile, "writeSync">, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += target.writeSync(done === 0 ? bytes : bytes.subarray(done));
    } catch (error) {
      if (!isFullForNow(error)) throw error;
      pauseSync(1);
    }
  }
}

/** Writes all the bytes. */
export async function writeAll(target: Pick<Deno.FsFile, "write">, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    try {
      done += await target.write(bytes.subarray(done));
    } catch (error) {
      if (!isFullForNow(error)) throw error;
      await pause(1);
    }
  }
}
