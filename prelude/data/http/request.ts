// What a download asks for, and how that is shown without its credentials.

import type { Place, Word } from "../../../disk/mod.ts";
import { isSecret, MASK, mask, reveal, type Secret } from "../../../host/mod.ts";
import { describe, isSequence, refuse } from "../../../shell/mod.ts";
import type { DownloadOptions } from "./options.ts";

/** A header's name and value. */
type Header = readonly [string, string | Secret];

/** The checked arguments of `download`. */
export interface DownloadRequest {
  url: URL;
  headers: readonly Header[];
  sha256: string | undefined;
  signal: AbortSignal | undefined;
}

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
/** Names of headers and of parts of a query whose value is likely to be a credential. */
const CREDENTIAL_NAME = /auth|bearer|code|cookie|cred|jwt|key|otp|pass|pw|secret|session|sig|token/i;
/** A value in a query that is longer than this may be a token, whatever its name. */
const LONGEST_PLAIN_VALUE = 12;

/** Checks the address and the options. No message quotes a value that could be a credential. */
export function requestOf(text: string, { headers = {}, sha256, signal }: DownloadOptions): DownloadRequest {
  const url = typeof text === "string" ? URL.parse(text) : null;
  if (!url || !isHttp(url)) {
    const shown = typeof text === "string"
      ? mask(text).replace(/^(\w+:\/\/)?[^]*@/, "$1").replace(/[?#][^]*/, "")
      : text;
    refuse("download(url, path)", "an http: or https: URL", shown);
  }
  if (sha256 !== undefined && (typeof sha256 !== "string" || !/^[\da-f]{64}$/i.test(sha256))) {
    refuse("The sha256 of download", "64 hex digits", sha256);
  }
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    refuse("The signal of download", "an AbortSignal", signal);
  }
  return { url, headers: headersIn(headers), sha256: sha256?.toLowerCase(), signal };
}

/** Whether an address may be asked for. `fetch` would also read a `file:`, wherever a server pointed it. */
export function isHttp({ protocol }: URL): boolean {
  return protocol === "http:" || protocol === "https:";
}

function headersIn(given: unknown): Header[] {
  const wrong = (wanted: string): never => {
    throw new TypeError(`The headers of download need ${wanted}`);
  };
  const shape = 'names and values, as in { Accept: "text/csv" }';
  if (typeof given !== "object" || given === null || given instanceof Promise || isSecret(given)) return wrong(shape);
  return (isSequence(given) ? [...given as Iterable<unknown>] : Object.entries(given)).map((pair) => {
    if (!Array.isArray(pair) || typeof pair[0] !== "string" || !HEADER_NAME.test(pair[0])) return wrong(shape);
    const [name, value] = pair as [string, unknown];
    if (typeof value !== "string" && !isSecret(value)) {
      return wrong(`a string or a secret for ${name}, but got ${describe(value)}`);
    }
    if (!HEADER_VALUE.test(reveal(value).trim())) wrong(`one line of printable Latin-1 for ${name}`);
    return [name, value];
  });
}

/** An address without its user, its password and the values in its query, apart from those that `shows` passes. */
export function shownUrl(url: URL, shows: (name: string, value: string) => boolean = () => false): string {
  // Secrets are hidden before the address is taken apart, since a `?`, `&` or `#` within one would split it.
  const { href } = Object.assign(new URL(url), { username: "", password: "" });
  const [, start, query] = /^([^?#]*)\??([^#]*)/.exec(mask(href))!;
  if (query === "") return start;
  const parts = query.split("&").map((part) => {
    const [name, value] = [part.slice(0, part.indexOf("=") + 1), part.slice(part.indexOf("=") + 1)];
    return shows(name, value) ? part : name + MASK;
  });
  return `${start}?${parts.join("&")}`;
}

/** The shell command that would do the same. */
export function curlFor({ url, headers, sha256 }: DownloadRequest, place: Place): Word[] {
  const address = shownUrl(url, (name, value) => !CREDENTIAL_NAME.test(name) && value.length <= LONGEST_PLAIN_VALUE);
  const header = ([name, value]: Header): string =>
    `${name}: ${isSecret(value) || CREDENTIAL_NAME.test(name) ? MASK : value}`;
  return [
    ...["curl", "-fL", ...(/[[\]{}]/.test(address) ? ["--globoff"] : [])],
    ...(url.username || url.password ? ["-u", MASK] : []),
    ...headers.flatMap((each) => ["-H", header(each)]),
    ...["-o", place, address],
    ...(sha256 ? [{ syntax: '&& test "$(sha256sum <' }, place, { syntax: ')" =' }, `${sha256}  -`] : []),
  ];
}
