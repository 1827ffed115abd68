// JSON files, checksums and downloads. What does the work is loaded at its first use, so whatever the caller might change
// meanwhile is copied here.

import { type PathLike, type Place, placeOf } from "../../disk/mod.ts";
import { blame, blamingCaller, onDemand, siteOfCaller } from "../../host/mod.ts";
import { type ReadOptions, readSettings } from "../../io/text/decoder.ts";
import {
  checkArity,
  checkString,
  type Hints,
  isPlainObject,
  isSequence,
  isThenable,
  optionsIn,
  refuse,
  settledOptionsIn,
} from "../../shell/mod.ts";
import type { ChecksumOptions, DownloadOptions } from "./options.ts";

const jsonFiles = onDemand(() => import("./json.ts"));
const hasher = onDemand(() => import("./checksum.ts"));
const downloader = onDemand(() => import("./download.ts"));

const DOWNLOAD_HINTS: Hints = {
  checksum: "write sha256",
  timeout: "write { signal: AbortSignal.timeout(ms) }",
  timeoutMs: "write { signal: AbortSignal.timeout(ms) }",
};

/** Loads a part and sets it to work. It is given the path in a form that no `cd` since the call has moved. */
async function handOver<M, R>(
  load: () => Promise<M>,
  place: Place,
  work: (part: M, place: () => Place) => Promise<R>,
): Promise<R> {
  const site = siteOfCaller();
  try {
    const { absolute } = place;
    const part = await load();
    return await work(part, () => place.absolute === absolute ? place : place.at(absolute));
  } catch (error) {
    throw blame(error, site);
  }
}

/**
 * Reads a JSON file, which may have comments and trailing commas. It decodes as `readTextFile` does. An error names
 * the line and column. Nothing checks that the value is a `T`.
 *
 * Permissions: read to the file.
 *
 * @example
 * ```ts
 * import { readJson } from "@terrapin/shell";
 *
 * const { version } = await readJson<{ version: string }>("package.json");
 * ```
 */
export function readJson<T = unknown>(path: PathLike, options: ReadOptions): Promise<T>;
/** Reads a JSON file in UTF-8, or in the encoding of its byte order mark. */
export function readJson<T = unknown>(path: PathLike): Promise<T>;
export async function readJson(path: PathLike): Promise<unknown> {
  const settings = readSettings(
    "readJson",
    optionsIn<ReadOptions>("readJson", arguments, 1, ["encoding", "onInvalid"]),
  );
  return await handOver(jsonFiles, placeOf("readJson", path), (part, place) => part.readJsonAt(place(), settings));
}

/**
 * Writes a value as JSON, and replaces the file as `output` does. An existing file keeps its indentation, line endings,
 * byte order mark and final newline; a new one gets two spaces. It refuses to replace a file whose comments or long
 * integers would be lost, and refuses a value that JSON would empty, such as a `Map` or `NaN`.
 *
 * Permissions: read and write to the file's folder.
 *
 * @example
 * ```ts
 * import { readJson, writeJson } from "@terrapin/shell";
 *
 * const manifest = await readJson<object>("package.json");
 * await writeJson("package.json", { ...manifest, version: "2.0.0" });
 * ```
 */
export async function writeJson(path: PathLike, value: unknown): Promise<void> {
  checkArity(
    "writeJson",
    arguments,
    2,
    "it keeps the file's layout; for another, use writeTextFile and JSON.stringify",
  );
  const target = placeOf("writeJson", path);
  const json = blamingCaller(() => stringify(value));
  await handOver(jsonFiles, target, (part, place) => part.writeJsonAt(place(), json));
}

/** Gives JSON that is indented by tabs. */
function stringify(value: unknown): string {
  const json = JSON.stringify(value, checked, "\t");
  return json ?? refuse("writeJson(path, value)", "a value that JSON can hold", value);
}

/** Refuses what `JSON.stringify` would turn into `null` or `{}` without a word. */
function checked(key: string, value: unknown): unknown {
  const advice = adviceFor(value);
  if (advice === undefined) return value;
  const who = key === "" ? "writeJson" : `writeJson, at the key ${JSON.stringify(key)},`;
  return refuse(who, "a value that JSON can hold", value, advice);
}

function adviceFor(value: unknown): string | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? undefined : "write null or a string";
  if (typeof value === "bigint") return "write String(value), or JSON.rawJSON(value) for its digits";
  if (typeof value !== "object" || Array.isArray(value)) return undefined;
  if (isThenable(value)) return "await its result";
  if (value instanceof Map) return "write Object.fromEntries(map)";
  return isSequence(value) ? "make an array of it" : undefined;
}

/**
 * Streams a file through a hash function, and gives the sum in lower-case hex, like `sha256sum`.
 *
 * Permissions: read to the file.
 *
 * @example
 * ```ts
 * import { checksum, echo } from "@terrapin/shell";
 *
 * echo(await checksum("dist/app.tar.gz", { algorithm: "SHA-512" }));
 * ```
 */
export function checksum(path: PathLike, options: ChecksumOptions): Promise<string>;
/** Gives the SHA-256 of a file. */
export function checksum(path: PathLike): Promise<string>;
export async function checksum(path: PathLike): Promise<string> {
  const { algorithm = "SHA-256" } = optionsIn<ChecksumOptions>("checksum", arguments, 1, ["algorithm"]);
  checkString("The algorithm of checksum", algorithm);
  return await handOver(hasher, placeOf("checksum", path), (part, place) => part.checksumAt(place(), algorithm));
}

/**
 * Saves what an HTTP or HTTPS address holds, with progress on a terminal. The file is replaced only by a whole body
 * with the right sum. Network errors, 429 and 5xx are tried again a few times. Errors show no credentials.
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
    ["sha256", "headers", "signal"],
    DOWNLOAD_HINTS,
  );
  const target = placeOf("download(url, path)", path);
  const address = url instanceof URL ? url.href : url;
  options.headers = copyOf(options.headers);
  await handOver(downloader, target, (part, place) => part.downloadTo(address, place, options));
}

/** Copies the names and values of headers. Anything else is left to be refused. */
function copyOf(headers: DownloadOptions["headers"]): DownloadOptions["headers"] {
  if (typeof headers !== "object" || headers === null) return headers;
  if (Symbol.iterator in headers) return [...headers as Iterable<[string, string]>];
  return isPlainObject(headers) ? { ...headers } : headers;
}
