// JSON, checksums and downloads.

export { checksum, type ChecksumOptions } from "./checksum.ts";
export { download } from "./download.ts";
export type { DownloadOptions } from "./http/options.ts";
export { readJson } from "./json/read.ts";
export { writeJson } from "./json/write.ts";
