// Which disk the calling code works on.

import { presentScope } from "../host/mod.ts";
import type { Disk } from "./disk.ts";
import { realDisk } from "./real/real_disk.ts";

let chosen: Disk | undefined;

/** The disk of the present scope: the real one, unless the scope has another. */
export function disk(): Disk {
  return chosen ?? presentScope()?.disk as Disk | undefined ?? realDisk;
}

/** Runs synchronous work on a given disk. Whatever outlives a call uses this to stay on the disk that made it. */
export function onDisk<T>(disk: Disk, work: () => T): T {
  const before = chosen;
  chosen = disk;
  try {
    return work();
  } finally {
    chosen = before;
  }
}

/** What an assumption leaves at a path. The picture lies above this file, so its own type cannot be named here. */
type Outcome = "file" | "folder" | "anything" | "nothing";

/** A transaction's disk, as a dry run knows it. */
interface HearsOfAssumptions {
  beforeAssuming?(path: string, outcome: Outcome): void;
}

/** Tells a transaction in a dry run that the run is about to change a path of its picture, past the disk. */
export function beforeAssuming(path: string, outcome: Outcome): void {
  (disk() as HearsOfAssumptions).beforeAssuming?.(path, outcome);
}
