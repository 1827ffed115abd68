// A command as the user has named it, together with the input of one run.

import { encodeUtf8, type Scope, type Site, siteOfCaller } from "../../host/mod.ts";
import { shortcutsOf } from "../../io/shortcuts.ts";
import { encodeLines } from "../../io/text/line_writer.ts";
import { arrayCursor, type Cursor, cursorOf, sift, type Source } from "../../shell/mod.ts";
import { INHERIT } from "./options.ts";
import type { Settings } from "./settings.ts";

/** One program, with its arguments and settings. The words hold secrets in plain. */
export interface Program {
  command: string;
  args: readonly string[];
  /** For a shell script: what the user gave, which errors show in place of `sh` and its arguments. */
  script?: { text: string; args: readonly string[] };
  settings: Settings;
  /** The scope that made it, if one did. */
  scope: Scope | undefined;
  /** Where the script made it. A command function that runs at once leaves this to its plan. */
  site?: Site;
}

/** What a child reads: a source that it is fed from, or the script's own stdin. */
export type Input = Cursor<Uint8Array> | "inherit";

/** One use of a program or a pipeline. Whoever holds it must run it, or close its `stdin`. */
export interface Call {
  programs: readonly Program[];
  stdin?: Input;
  /** The lines or chunks that `stdin` is made of. */
  source?: Cursor<unknown>;
}

/** The streams and iterators that a command has read. Its next run, as in a retry, would find them empty. */
const usedUp = new WeakSet<object>();

function optionCursor(who: string, stdin: Source<unknown> & object): Cursor<unknown> {
  if (usedUp.has(stdin)) {
    throw new TypeError(`${who} has already been used, and can be read only once: give each run a new one`);
  }
  const cursor = cursorOf(who, stdin);
  // A stream is cancelled even if the command cannot start, while an iterator is then left as it was.
  if (stdin instanceof ReadableStream) usedUp.add(stdin);
  return "next" in stdin ? sift(cursor, (item) => (usedUp.add(stdin), item), { pure: true }) : cursor;
}

/** Makes a call, which takes over `source`, or else the first program's `stdin`. */
export function callOf(who: string, programs: readonly Program[], source?: Cursor<unknown>): Call {
  const { stdin } = programs[0].settings;
  if (stdin === INHERIT) return { programs, stdin: "inherit" };
  if (typeof stdin === "string") return { programs, stdin: arrayCursor([encodeUtf8(stdin)]) };
  if (stdin !== undefined) source = optionCursor(`The stdin of ${who}`, stdin as Source<unknown> & object);
  if (!source) return { programs };
  // Another command's output passes undecoded.
  const bytes = shortcutsOf(source).raw?.() ?? encodeLines(`The stdin of ${who}`, source, "arrived", true);
  return { programs, stdin: bytes, source };
}

/** Releases the input of a call that will never start. */
export async function dropInput({ stdin }: { stdin?: Input }): Promise<void> {
  if (typeof stdin === "object") await stdin.close();
}

/** Notes where a call is made, for one that will run only later. */
export function withCallSite(call: Call): Call {
  return { ...call, programs: call.programs.map((program) => ({ ...program, site: program.site ?? siteOfCaller() })) };
}
