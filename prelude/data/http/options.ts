import type { Secret } from "../../../host/mod.ts";

/** Options of `download`. */
export interface DownloadOptions {
  /** The SHA-256 that the body must have, in hex. */
  sha256?: string;
  /** Headers of the request. After a redirect to another origin, any that could be a credential is dropped. */
  headers?: Readonly<Record<string, string | Secret>> | Iterable<readonly [string, string | Secret]>;
  /** Stops the download, which then throws the signal's reason. */
  signal?: AbortSignal;
  /** Says that the request changes nothing, so that a dry run makes it, and has the body in its picture. */
  harmless?: boolean;
}
