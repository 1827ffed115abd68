import { type PathLike, placeOf } from "../../disk/mod.ts";
import { onDemand } from "../../host/mod.ts";
import { checkFlag, type Hints, isPlainObject, settledOptionsIn } from "../../shell/mod.ts";
import { atCaller } from "./at_caller.ts";
import type { DownloadOptions } from "./http/options.ts";
import { pinned } from "./pinned.ts";

const downloader = onDemand(() => import("./http/tries.ts"));

const DOWNLOAD_HINTS: Hints = {
  checksum: "write sha256",
  timeout: "write { signal: AbortSignal.timeout(ms) }",
  timeoutMs: "write { signal: AbortSignal.timeout(ms) }",
};

/**
 * Saves what an HTTP or HTTPS address holds, with progress on a terminal. The file is replaced only by a whole body
 * with the right sum. Network errors, 408, 429 and most of 5xx are tried again a few times. Errors show no
 * credentials.
 *
 * Permissions: net to the host and to each that it redirects to, and read and write to the file's folder.
 *
 * @example
 * ```ts
 * import { download, need, secret } from "@terrapin/shell";
 *
 * const headers = { Authorization: secret(`Bearer ${need("TOKEN")}`) };
 * await download("https://example.com/tool.tar.gz", "tool.tar.gz", { headers });
 * ```
 */
export async function download(url: string | URL, path: PathLike, options: DownloadOptions = {}): Promise<void> {
  options = settledOptionsIn<DownloadOptions>(
    "download",
    arguments,
    2,
    ["sha256", "headers", "signal", "harmless"],
    DOWNLOAD_HINTS,
  );
  checkFlag("The harmless of download", options.harmless);
  const target = placeOf("download(url, path)", path);
  const address = url instanceof URL ? url.href : url;
  options.headers = copyOf(options.headers);
  await atCaller(async () => {
    const place = pinned(target);
    await (await downloader()).downloadTo(address, place, options);
  });
}

/** Copies headers, since the script may change them while the downloader loads. A wrong type is refused later. */
function copyOf(headers: DownloadOptions["headers"]): DownloadOptions["headers"] {
  if (typeof headers !== "object" || headers === null) return headers;
  if (Symbol.iterator in headers) return [...headers as Iterable<[string, string]>];
  return isPlainObject(headers) ? { ...headers } : headers;
}
