// The network of a rehearsal. It answers at the level of `fetch`, so checksums, statuses and retries are the real code's.

import { builtin, mask, quote } from "../host/mod.ts";
import { isHttp, shownUrl } from "../prelude/data/http/request.ts";
import { checkOptions, isPlainObject, refuse } from "../shell/mod.ts";
import { Answers, forEver, type GiveUp, noAnswer } from "./answers.ts";
import { bytesOf, isContent } from "./content.ts";
import type { RehearsalDownload, RehearsalWorld } from "./types.ts";

/** Answers requests by their URLs. */
export class Downloads {
  readonly #byAddress = new Map<string, Answers<RehearsalDownload>>();
  readonly #giveUp: GiveUp;

  constructor(table: NonNullable<RehearsalWorld["downloads"]>, giveUp: GiveUp) {
    for (const [key, given] of Object.entries(table)) {
      const url = URL.parse(key);
      if (!url || !isHttp(url)) refuse("The downloads of rehearse", "an http: or https: URL as each key", mask(key));
      const who = `The answer for ${quote(shownUrl(url))}`;
      this.#byAddress.set(addressOf(url) + url.search, new Answers(given, (answer) => check(who, answer)));
    }
    this.#giveUp = giveUp;
  }

  /** Does the work of `fetch`. */
  async fetch(url: URL, { signal }: RequestInit): Promise<Response> {
    signal?.throwIfAborted();
    const address = addressOf(url);
    const answers = this.#byAddress.get(address + url.search) ?? this.#byAddress.get(address);
    const answer = answers?.take();
    if (answer !== undefined) return responseOf(answer);
    this.#giveUp(noAnswer(`the download of ${shownUrl(url)}`, "downloads", address, answers !== undefined));
    return await forEver();
  }
}

/** A URL without its credentials, query and fragment. */
function addressOf({ origin, pathname }: URL): string {
  return origin + pathname;
}

function check(who: string, answer: RehearsalDownload): void {
  if (isContent(answer)) return;
  if (!isPlainObject(answer)) refuse(who, "text, bytes or { status }", answer);
  checkOptions(who, answer, ["status"], { "body content": "give the text or the bytes by themselves" });
  const { status } = answer;
  if (!Number.isInteger(status) || status < 200 || status > 599) refuse(who, "a status from 200 to 599", status);
}

function responseOf(answer: RehearsalDownload): Response {
  if (isContent(answer)) return new Response(new Uint8Array(bytesOf(answer)));
  const { STATUS_CODES } = builtin<{ STATUS_CODES: Record<number, string> }>("node:http");
  return new Response(null, { status: answer.status, statusText: STATUS_CODES[answer.status] });
}
