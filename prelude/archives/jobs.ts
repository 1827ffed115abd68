// One call of `pack` or `unpack`, once its arguments have been checked.

import type { Place } from "../../disk/mod.ts";
import type { Filter } from "./filter.ts";

/** What both have. */
interface Job {
  /** What errors say is being done. */
  action: string;
  folder: Place;
  filter?: Filter;
  /** The names that the filter has declined, for the printed command. */
  declined: string[];
}

/** A call of `pack`. */
export interface Packing extends Job {
  archive: Place;
  format: "tar" | "gzip" | "zstd" | "zip";
  /** The folder in the archive that holds everything, with no slash at either end. It is empty if there is none. */
  prefix: string;
  reproducible: boolean;
}

/** A call of `unpack`. */
export interface Unpacking extends Job {
  /** The archive's file, unless it is a stream. */
  archive?: Place;
  strip: number;
  overwrite: boolean;
  maxBytes: number;
  /** Whether it is a zip file: by its name at first, and by its content once that has been seen. */
  isZip: boolean;
}
