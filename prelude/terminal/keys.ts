// Reads single keys from the terminal. On stdin they pass through the buffer that `readline` uses.

import { concat } from "@std/bytes/concat";
import {
  attempt,
  cleansUpOnSignal,
  interruptScript,
  maySignalItself,
  NOTHING,
  onWindows,
  sequenceLength,
} from "../../host/mod.ts";
import { SharedInput } from "../../io/read/shared_input.ts";
import { consume, END } from "../../shell/mod.ts";
import { answerSource } from "./answer_source.ts";
import { changeTerminal, listenToSignal } from "./changes.ts";

const [LF, CR, ESC] = [10, 13, 27];

const CONTROLS = {
  // A Ctrl-D that was typed before the prompt came arrives as a NUL.
  "\0": "eof",
  "\x01": "home",
  "\x02": "left",
  "\x03": "interrupt",
  "\x04": "eof",
  "\x05": "end",
  "\x06": "right",
  "\b": "backspace",
  "\n": "enter",
  "\x0b": "eraseRest",
  "\r": "enter",
  "\x0e": "down",
  "\x10": "up",
  "\x15": "eraseStart",
  "\x17": "eraseWord",
  "\x7f": "backspace",
} as const;

/** The keys that send an escape sequence, by what follows its `ESC [` or `ESC O`. */
const SEQUENCES = {
  A: "up",
  B: "down",
  C: "right",
  D: "left",
  F: "end",
  H: "home",
  "1~": "home",
  "3~": "delete",
  "4~": "end",
  "5~": "pageUp",
  "6~": "pageDown",
  "7~": "home",
  "8~": "end",
} as const;

/** A key with a name, or one that types some text. */
export type Key = (typeof CONTROLS)[keyof typeof CONTROLS] | (typeof SEQUENCES)[keyof typeof SEQUENCES] | {
  text: string;
};

const decoder = new TextDecoder();

/** How many bytes the first key has, or 0 if some of them have yet to come. */
function lengthOfKey(bytes: Uint8Array): number {
  if (bytes[0] === CR && bytes[1] === LF) return 2;
  if (bytes[0] !== ESC) {
    const length = sequenceLength(bytes[0]);
    const isBroken = bytes.subarray(1, length).some((byte) => (byte & 0xc0) !== 0x80);
    return isBroken ? 1 : length <= bytes.length ? length : 0;
  }
  if (bytes.length === 1) return 0;
  if (!"[O".includes(String.fromCharCode(bytes[1]))) return 1;
  const last = bytes.findIndex((byte, i) => i > 1 && (byte < 0x20 || byte > 0x3f));
  return last < 0 ? 0 : bytes[last] < 0x20 ? last : last + 1;
}

function keyOf(bytes: Uint8Array): Key | undefined {
  const text = decoder.decode(bytes);
  if (bytes[0] === ESC) return SEQUENCES[text.slice(2).replace(/;\d+|^[\d;]+(?=[A-Z])/, "") as keyof typeof SEQUENCES];
  return CONTROLS[text[0] as keyof typeof CONTROLS] ?? (/^[^\t\P{Cc}]/u.test(text) ? undefined : { text });
}

/** What shows the keys' effect. */
export interface View {
  /** Draws the present state, afresh if it follows `leave`. */
  draw(): void;
  /** Leaves what is drawn behind, and puts the cursor on a new line. */
  leave(): void;
}

/** Hands each key to `press` until that gives true. Gives false if the input ends first. */
export async function readKeys(view: View, press: (key: Key) => boolean): Promise<boolean> {
  const input = SharedInput.of(answerSource());
  let pending = NOTHING;
  let restore = takeKeyboard(view);
  try {
    return await consume(input.bytes(), async (chunks) => {
      for (let chunk; (chunk = await chunks.read()) !== END; view.draw()) {
        pending = concat([pending, chunk]);
        for (let length; pending.length > 0 && (length = lengthOfKey(pending)) > 0;) {
          const key = keyOf(pending.subarray(0, length));
          pending = pending.subarray(length);
          if (key === "interrupt") {
            restore();
            await interruptScript();
            restore = takeKeyboard(view);
          } else if (key && press(key)) return true;
        }
      }
      return false;
    });
  } finally {
    restore();
    // The next reader gets what was typed ahead, with the line endings that the terminal would have given it.
    const ahead = pending.filter((byte, i) => byte !== CR || pending[i + 1] !== LF);
    input.unread(ahead.map((byte) => byte === CR ? LF : byte));
  }
}

/** Has the terminal pass on each key and show none. Returns the function that ends this. */
function takeKeyboard(view: View): () => void {
  // Where the terminal sends the signal itself, Ctrl-C also reaches the shell script that called this one.
  const cbreak = cleansUpOnSignal() && !onWindows;
  const keyboard = answerSource();
  const setRaw = (raw: boolean): void => attempt("read keys from the terminal", () => keyboard.setRaw(raw, { cbreak }));
  const undo = changeTerminal(() => {
    setRaw(true);
    view.draw();
  }, () => {
    view.leave();
    setRaw(false);
  });
  const stopListening = listenToSignal("SIGQUIT", () => {
    restore();
    if (maySignalItself()) Deno.kill(Deno.pid, "SIGQUIT");
    else Deno.exit(131);
  });
  function restore(): void {
    undo();
    stopListening();
  }
  return restore;
}
