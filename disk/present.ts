import type { Disk } from "./disk.ts";
import { realDisk } from "./real/real_disk.ts";

/** The disk that the calling code works on. */
export function disk(): Disk {
  return realDisk;
}
