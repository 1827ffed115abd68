// JSON, checksums and downloads.

export * from "./data.ts";
export type { ChecksumOptions, DownloadOptions } from "./options.ts";
