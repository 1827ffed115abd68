// Where prompts get their answers: from stdin, or from the terminal once the script has used up what was piped in.

import { disk } from "../../disk/mod.ts";
import { isStdinDevice } from "../../disk/real/terminal.ts";
import { onWindows, perWorld, tried, warn, world, type WorldInput } from "../../host/mod.ts";
import { SharedInput } from "../../io/read/shared_input.ts";
import { readSettings } from "../../io/text/options.ts";
import { consume, END, finishesWithin } from "../../shell/mod.ts";

const TERMINAL = "/dev/tty";
/** How long a question waits to learn whether stdin has ended. A pipe that has tells at once. */
const END_OF_INPUT_MS = 50;

/** How far the prompts have come with their input. */
interface Reading {
  /** It stays open from one prompt to the next, so that what was typed ahead is kept. */
  terminal?: Deno.FsFile;
  /** Whether stdin is known to be meant for the prompts, so that its end means their defaults. */
  staysOnStdin?: boolean;
  /** The read that `stdinHasEnded` began, whose line belongs to the next prompt. */
  earlyLine?: Promise<string | undefined>;
}

const reading = perWorld<Reading>(() => ({}));

/** Where the next answer comes from. */
export function answerSource(): WorldInput {
  return reading().terminal ?? world().stdin;
}

/** Reads a line, or gives `undefined` at the end of input. */
export async function nextLine(): Promise<string | undefined> {
  const pending = reading().earlyLine;
  reading().earlyLine = undefined;
  if (pending) return await pending;
  const lines = SharedInput.of(answerSource()).lines(readSettings("readline", {}), true);
  const line = await consume(lines, (cursor) => cursor.read());
  if (line === END) return undefined;
  if (!reading().terminal) reading().staysOnStdin = true;
  return line;
}

/**
 * Puts a question, which gives `undefined` at the end of input. If stdin held only the script's data, that end is nobody's
 * answer, so the question goes to the terminal.
 */
export async function fromStdinOrTerminal<T>(put: () => Promise<T | undefined>): Promise<T | undefined> {
  try {
    // Looking first keeps the question from showing twice.
    if (mayMoveToTerminal() && await stdinHasEnded()) moveToTerminal();
    return await put() ?? (mayMoveToTerminal() && moveToTerminal() ? await put() : undefined);
  } catch (error) {
    // The read of a prompt that was called off would keep the script alive.
    reading().terminal?.close();
    reading().terminal = reading().earlyLine = undefined;
    throw error;
  }
}

/** Unless stderr is a terminal, nobody might see the question, and the script would seem to hang. */
function mayMoveToTerminal(): boolean {
  return !reading().terminal && !reading().staysOnStdin && !world().stdin.isTerminal() && world().stderr.isTerminal();
}

async function stdinHasEnded(): Promise<boolean> {
  const line = reading().earlyLine = nextLine();
  if (!await finishesWithin(END_OF_INPUT_MS, line) || await line !== undefined) return false;
  reading().earlyLine = undefined;
  return true;
}

/** Tells whether the terminal could be opened. */
function moveToTerminal(): boolean {
  // `< /dev/null` is how a user asks for the defaults.
  if (!onWindows && !isStdinDevice()) {
    if (disk().may("read", TERMINAL)) tried(() => reading().terminal = disk().open(TERMINAL));
    else warn(`stdin has ended, and to ask on the terminal Deno needs the flag --allow-read=${TERMINAL}`);
  }
  reading().staysOnStdin = !reading().terminal;
  return !reading().staysOnStdin;
}
