// One try at a download: its redirects, its status and its body.

import { explain, failure, isSecret, mask, noteNeed, printable, reveal, warn, world } from "../../../host/mod.ts";
import { Cursor, END, ignore, later } from "../../../shell/mod.ts";
import { newHash } from "../checksum.ts";
import { type DownloadRequest, isHttp, shownUrl } from "./request.ts";

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
/** The standard headers that hold no credential. Any other could, as `Private-Token` does. */
const PUBLIC_HEADER =
  /^(accept(-\w+)?|user-agent|range|if-(range|(none-)?match|(un)?modified-since)|cache-control|pragma|content-type|prefer|priority)$/i;
/** Errors of a server that no wait will mend: it lacks the feature, or the network wants a login. */
const LASTING_SERVER_ERRORS = [501, 505, 511];

/** For each failure that deserves another try, the milliseconds that the server has asked us to wait. */
export const retryDelays: WeakMap<object, number> = new WeakMap();

/** The answer at the end of all redirects. */
interface Answer {
  response: Response;
  /** The headers of the request that it answers. */
  sent: Headers;
  /** What an error says could not be done. */
  action: string;
}

/** A body that has begun to arrive. */
interface Body {
  chunks: Cursor<Uint8Array>;
  size: number | undefined;
}

/** Makes the request. The chunks end in an error if they are cut short or have the wrong sum. */
export async function bodyFor(request: DownloadRequest, signal: AbortSignal): Promise<Body> {
  const answer = await fetchFollowingRedirects(request, signal);
  await checkStatus(answer);
  const { response: { headers, body }, action } = answer;
  const reader = body?.getReader();
  // Deno's `fetch` stops heeding its signal once the `Response` has been garbage collected.
  const cancel = (): Promise<void> | undefined => reader?.cancel().catch(ignore);
  signal.addEventListener("abort", cancel);
  const hash = request.sha256 ? newHash("sha256") : undefined;
  const size = Number(headers.get("content-length")) || undefined;
  let received = 0;
  const read = (): Promise<Uint8Array | undefined> =>
    reader!.read().then(({ value }) => value, (error) => {
      const of = size === undefined ? "" : ` of ${size}`;
      throw networkFailure(error, action, signal, `the body was cut short after ${received}${of} bytes`);
    });
  const accept = (chunk: Uint8Array | undefined): Uint8Array | typeof END => {
    // A body that was cancelled ends as a whole one does.
    signal.throwIfAborted();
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
    release: () => {
      signal.removeEventListener("abort", cancel);
      return cancel();
    },
  });
  return { chunks, size };
}

/** Refuses an answer that does not carry the resource. A 202 or a 204 is a success, but has something else or nothing. */
async function checkStatus({ response, sent, action }: Answer): Promise<void> {
  const { status, statusText, headers, body } = response;
  if (status === 206 && sent.has("range")) return;
  if (status === 200 || status === 203) {
    if (sent.has("range") && !sent.has("if-range")) warn(`asked to ${action} in part, the server sends all of it`);
    return;
  }
  await body?.cancel().catch(ignore);
  const answered = `the server answered ${status} ${statusText}`.trimEnd();
  const error = failure(action, response.ok ? `${answered}, which does not carry the file` : answered);
  if (status === 408 || status === 429 || (status >= 500 && !LASTING_SERVER_ERRORS.includes(status))) {
    retryDelays.set(error, retryDelayIn(headers));
  }
  throw Object.assign(error, { status });
}

/** Follows redirects itself, since `fetch` passes every header but a few standard ones on to another origin. */
async function fetchFollowingRedirects(request: DownloadRequest, signal: AbortSignal): Promise<Answer> {
  let { url, headers } = request;
  const first = `download "${shownUrl(url)}"`;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const action = url.origin === request.url.origin ? first : `${first}, redirected to ${mask(url.origin)}`;
    const sent = new Headers(headers.map(([name, value]) => [name, reveal(value).trim()]));
    // Some servers label a .gz file as encoded, and `fetch` would then unpack it.
    if (!sent.has("accept-encoding")) sent.set("accept-encoding", "identity");
    noteNeed("net", url.host);
    const response = await world().fetch(url, { headers: sent, redirect: "manual", signal }).catch((error) => {
      throw networkFailure(error, action, signal);
    });
    const location = REDIRECTS.includes(response.status) ? response.headers.get("location") : null;
    if (location === null) return { response, sent, action };
    await response.body?.cancel().catch(ignore);
    // A header arrives as one character for each byte, which the URL parser would encode as UTF-8 once more.
    const next = URL.parse(
      location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`),
      url,
    );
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
  cause ??= reasonIn(error as Error);
  const restated = failure(action, cause);
  // A proxy's 407 to a request for a tunnel reaches us only as this text.
  if (!/proxy authentication required/i.test(cause)) retryDelays.set(restated, 0);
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

/** `Retry-After` holds seconds, or a date by the server's clock. */
function retryDelayIn(headers: Headers): number {
  const header = headers.get("retry-after") ?? "";
  if (/^[\d.]+$/.test(header)) return Number(header) * 1000 || 0;
  return Math.max(0, parseHttpDate(header) - (parseHttpDate(headers.get("date") ?? "") || world().now())) || 0;
}

/** Dates in HTTP are in UTC. The old form of C's `asctime` does not say so, and would be taken for local time. */
function parseHttpDate(text: string): number {
  return Date.parse(/:\d\d \d{4}$/.test(text) ? `${text} GMT` : text);
}
