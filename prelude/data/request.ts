// One try at a download: what it asks for and how that is shown without its credentials, its redirects, and the body.

import type { Place, Word } from "../../disk/mod.ts";
import { explain, failure, isSecret, MASK, mask, printable, reveal, type Secret } from "../../host/mod.ts";
import { Cursor, describe, END, ignore, isSequence, later, refuse } from "../../shell/mod.ts";
import { newHash } from "./checksum.ts";
import type { DownloadOptions } from "./options.ts";

/** A header's name and value. */
type Header = readonly [string, string | Secret];

/** The checked arguments of `download`. */
export interface Request {
  url: URL;
  headers: readonly Header[];
  sha256: string | undefined;
  signal: AbortSignal | undefined;
}

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
/** Names of headers and of parts of a query whose value is likely to be a credential. */
const TELLING_NAME = /auth|bearer|code|cookie|cred|jwt|key|otp|pass|pw|secret|session|sig|token/i;
/** A value in a query that is longer than this may be a token, whatever its name. */
const LONGEST_PLAIN_VALUE = 12;

/** Checks the address and the options. No message quotes a value that could be a credential. */
export function requestOf(text: string, { headers = {}, sha256, signal }: DownloadOptions): Request {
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
function isHttp({ protocol }: URL): boolean {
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
function shownUrl(url: URL, shows: (name: string, value: string) => boolean = () => false): string {
  const query = url.search.slice(1).split("&").map((part) => {
    const [name, value] = [part.slice(0, part.indexOf("=") + 1), part.slice(part.indexOf("=") + 1)];
    return shows(name, value) ? part : name + MASK;
  });
  return mask(url.origin + url.pathname + (url.search && `?${query.join("&")}`));
}

/** The shell command that would do the same. */
export function curlFor({ url, headers, sha256 }: Request, place: Place): Word[] {
  const address = shownUrl(url, (name, value) => !TELLING_NAME.test(name) && value.length <= LONGEST_PLAIN_VALUE);
  const header = ([name, value]: Header): string =>
    `${name}: ${isSecret(value) || TELLING_NAME.test(name) ? MASK : value}`;
  return [
    ...["curl", "-fL", ...(/[[\]{}]/.test(address) ? ["--globoff"] : [])],
    ...(url.username || url.password ? ["-u", MASK] : []),
    ...headers.flatMap((each) => ["-H", header(each)]),
    ...["-o", place, address],
    ...(sha256 ? [{ syntax: '&& test "$(sha256sum <' }, place, { syntax: ')" =' }, `${sha256}  -`] : []),
  ];
}

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
/** The headers that may go to another origin. Any other could be a credential, as `Private-Token` is. */
const PUBLIC_HEADER = /^(accept(-\w+)?|user-agent)$/i;

/** For each failure that may pass, the milliseconds that the server has asked to be left alone. */
export const passing: WeakMap<object, number> = new WeakMap();

/** A body that has begun to arrive. */
interface Body {
  chunks: Cursor<Uint8Array>;
  size: number | undefined;
}

/** Makes the request. The chunks end in an error if they are cut short or have the wrong sum. */
export async function bodyFor(request: Request, signal: AbortSignal): Promise<Body> {
  const { response, action } = await followed(request, signal);
  const { status, statusText, headers, body } = response;
  const isPart = status === 206 && !request.headers.some(([name]) => /^range$/i.test(name));
  if (!response.ok || isPart) {
    await body?.cancel().catch(ignore);
    const error = failure(action, `the server answered ${status} ${statusText}`.trimEnd());
    if (status === 429 || status >= 500) passing.set(error, waitIn(headers.get("retry-after")));
    throw Object.assign(error, { status });
  }
  const reader = body?.getReader();
  const hash = request.sha256 ? newHash("sha256") : undefined;
  const size = Number(headers.get("content-length")) || undefined;
  let received = 0;
  const read = (): Promise<Uint8Array | undefined> =>
    reader!.read().then(({ value }) => value, (error) => {
      const of = size === undefined ? "" : ` of ${size}`;
      throw networkFailure(error, action, signal, `the body was cut short after ${received}${of} bytes`);
    });
  const accept = (chunk: Uint8Array | undefined): Uint8Array | typeof END => {
    if (chunk) {
      received += chunk.length;
      hash?.update(chunk);
      return chunk;
    }
    const sum = hash?.digest("hex");
    if (sum === request.sha256) return END;
    throw failure(action, `its SHA-256 is ${sum}, and not ${request.sha256}`, Deno.errors.InvalidData);
  };
  const chunks = new Cursor<Uint8Array>({
    pure: true,
    next: () => reader ? later<Uint8Array, Uint8Array | undefined>(read(), accept) : accept(undefined),
    release: () => reader?.cancel().catch(ignore),
  });
  return { chunks, size };
}

/** Follows redirects itself, since `fetch` passes every header but a few standard ones on to another origin. */
async function followed(request: Request, signal: AbortSignal): Promise<{ response: Response; action: string }> {
  let { url, headers } = request;
  const first = `download "${shownUrl(url)}"`;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const action = url.origin === request.url.origin ? first : `${first}, redirected to ${mask(url.origin)}`;
    const sent = new Headers(headers.map(([name, value]) => [name, reveal(value).trim()]));
    // Some servers label a .gz file as encoded, and `fetch` would then unpack it.
    if (!sent.has("accept-encoding")) sent.set("accept-encoding", "identity");
    const response = await fetch(url, { headers: sent, redirect: "manual", signal }).catch((error) => {
      throw networkFailure(error, action, signal);
    });
    const location = REDIRECTS.includes(response.status) ? response.headers.get("location") : null;
    if (location === null) return { response, action };
    await response.body?.cancel().catch(ignore);
    const next = URL.parse(location, url);
    if (!next || !isHttp(next)) throw failure(action, "it redirects to something that is no http: or https: URL");
    if (next.origin !== url.origin) {
      headers = headers.filter(([name, value]) => PUBLIC_HEADER.test(name) && !isSecret(value));
    } else if (!next.username && !next.password) {
      Object.assign(next, { username: url.username, password: url.password });
    }
    url = next;
  }
  throw failure(first, `it redirects more than ${MOST_REDIRECTS} times`);
}

/** Restates an error of `fetch`, which quotes the whole address. It is therefore not kept as the cause either. */
function networkFailure(error: unknown, action: string, signal: AbortSignal, cause?: string): unknown {
  if (signal.aborted) return signal.reason;
  if (error instanceof Deno.errors.NotCapable) return explain(error, action);
  const restated = failure(action, cause ?? reasonIn(error as Error));
  passing.set(restated, 0);
  return restated;
}

function reasonIn({ message, cause }: Error): string {
  const text = cause instanceof Error ? cause.message : message;
  const reason = text.replace(/^[^]*https?:\/\/\S*( \(\S+\):)?\s*/, "").replace(
    / \(os error \d+\)|client error \(\w+\): /g,
    "",
  );
  return printable(mask([...new Set(reason.split(": "))].join(": "))) || "the request failed";
}

/** `Retry-After` holds seconds or a date. */
function waitIn(header: string | null): number {
  if (header === null) return 0;
  return Math.max(0, /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()) || 0;
}
