import type { Secret } from "../../host/mod.ts";

/** Options of `checksum`. */
export interface ChecksumOptions {
  /** A hash function, such as `"SHA-256"` (the default), `"SHA-512"`, `"SHA-1"` or `"MD5"`. `"sha256"` works too. */
  algorithm?: string;
}

/** Options of `download`. */
export interface DownloadOptions {
  /** The SHA-256 that the body must have, in hex. */
  sha256?: string;
  /** Headers of the request. After a redirect to another origin, only `Accept*` and `User-Agent` are still sent. */
  headers?: Readonly<Record<string, string | Secret>> | Iterable<readonly [string, string | Secret]>;
  /** Stops the download, which then throws the signal's reason. */
  signal?: AbortSignal;
}
