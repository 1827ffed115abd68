// The warning of `append`, which like `>>` joins its first line to a last line that has no ending.

import { disk, type Place, visibleEnd } from "../../disk/mod.ts";
import { warn } from "../../host/mod.ts";
import { byHead } from "../../io/chunks.ts";
import { bytesAt } from "../../io/text/bytes_at.ts";
import { BINARY_PROBE_BYTES, isBinary } from "../../io/text/encodings.ts";
import { USUAL_READING } from "../../io/text/options.ts";
import type { Cursor } from "../../shell/mod.ts";

const [LF, CR] = [10, 13];

/** Passes on the bytes that are to be added to a file, and warns if they would lengthen its last line. */
export function warningOfJoin(file: Place, added: Cursor<Uint8Array>): Cursor<Uint8Array> {
  if (!endsWithinLine(file)) return added;
  return byHead(added, (head) => head.length > 0, ([first], whole) => {
    if (first !== undefined && first !== LF && first !== CR) {
      warn(`the last line of ${file} has no ending, so append adds to that line: ensureLine(path, line) ends it first`);
    }
    return whole;
  });
}

/** Whether a text file has an unfinished last line. `append` needs no read permission, so this asks for none. */
function endsWithinLine(file: Place): boolean {
  const end = visibleEnd(file.path);
  if (!end?.status?.isFile) return false;
  try {
    if (end.status.size === 0) return false;
    using opened = disk().forPeeking().open(end.path);
    const [last = LF] = bytesAt(opened, end.status.size - 1, 1);
    return last !== LF && last !== CR && !isBinary(bytesAt(opened, 0, BINARY_PROBE_BYTES), USUAL_READING);
  } catch {
    // The user may be allowed to write the file and not to read it.
    return false;
  }
}
