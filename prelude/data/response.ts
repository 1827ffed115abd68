// One try at a download: the request, its redirects, and the body.

import { explain, failure } from "../../host/errors.ts";
import { printable } from "../../host/quoting.ts";
import { isSecret, mask, reveal } from "../../host/secret.ts";
import { Cursor, END, ignore, later } from "../../shell/cursor.ts";
import { newHash } from "./checksum.ts";
import { isHttp, type Request, shownUrl } from "./request.ts";

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
/** The headers that may go to another origin. Any other could be a credential, as `Private-Token` is. */
const PUBLIC_HEADER = /^(accept(-\w+)?|user-agent)$/i;

/** For each failure that may pass, the milliseconds that the server has asked to be left alone. */
export const passing: WeakMap<object, number> = new WeakMap();

/** A body that has begun to arrive. */
export interface Body {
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
