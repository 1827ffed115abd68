// Shows a test what a user would see, by replaying a script's output in a terminal emulator.

import xterm from "@xterm/headless";
import { assert, assertEquals, delay } from "../support.ts";
import { onTerminal } from "../terminal.ts";

/** Code for a script: `await signalled()` waits until the test calls `goOn`. */
const PRELUDE = `
  const goneOn = new Promise((resolve) => Deno.addSignalListener("SIGUSR2", resolve));
  const signalled = () => {
    const keepAlive = setInterval(() => {}, 1e6);
    return goneOn.then(() => clearInterval(keepAlive));
  };`;

/** Puts `1s` for each time that a step reports. */
export const timeless = (text) => text.replace(/\b\d+\.\ds\b/g, "1s");

/** `onTerminal`, with no permissions by default, and with a screen to look at. */
export async function onScreen(dir, code, { columns = 60, rows = 12, flags = [], ...options } = {}) {
  const terminal = await onTerminal(dir, PRELUDE + code, { columns, rows, flags, ...options });
  const emulator = new xterm.Terminal({ cols: columns, rows, scrollback: 5000, allowProposedApi: true });
  const write = (text) => new Promise((resolve) => emulator.write(text, resolve));
  let replayed = 0;
  // tmux takes an erasure from the top left corner for `clear`, and copies the screen to its history.
  let wasCleared = false;
  emulator.parser.registerCsiHandler({ final: "J" }, () => {
    wasCleared ||= emulator.buffer.active.cursorX === 0 && emulator.buffer.active.cursorY === 0;
    return false;
  });

  /** The rows, those that have scrolled away included, without the empty ones. */
  async function screen() {
    await write(terminal.output.slice(replayed, replayed = terminal.output.length));
    const { active } = emulator.buffer;
    const all = Array.from({ length: active.length }, (_, y) => active.getLine(y).translateToString().trimEnd());
    return timeless(all.filter((row) => row !== "").join("\n"));
  }

  /** Asserts that wrapping is on, and that the whole screen scrolls. */
  async function assertUsable() {
    await screen();
    const { baseY } = emulator.buffer.active;
    await write(`\x1b[${emulator.rows};1H\n`);
    assertEquals([emulator.modes.wraparoundMode, emulator.buffer.active.baseY], [true, baseY + 1], "left changed");
  }

  return {
    ...terminal,
    screen,
    assertUsable,
    raw: () => terminal.output,
    cursorColumn: () => emulator.buffer.active.cursorX,
    goOn: () => Deno.kill(terminal.pid, "SIGUSR2"),
    /** Waits until the screen is exactly this text, or matches this RegExp. */
    async shows(wanted) {
      for (let tries = 0;; tries++) {
        const text = await screen();
        if (typeof wanted === "string" ? text === wanted : wanted.test(text)) return;
        assert(tries < 1500, `waited in vain for\n${wanted}\nand saw\n${text}`);
        await delay(10);
      }
    },
    async resize(columns, rows) {
      await screen();
      emulator.resize(columns, rows);
      await terminal.resize(columns, rows);
    },
    /** Waits for the end, asserts that the terminal is as it was found, and gives the last screen too. */
    async ended() {
      const { restored, ...end } = await terminal.ended();
      assert(restored, "the terminal's settings were left changed");
      const last = await screen();
      await assertUsable();
      assert(!wasCleared, "the whole screen was erased");
      return { ...end, screen: last };
    },
    async [Symbol.asyncDispose]() {
      emulator.dispose();
      await terminal[Symbol.asyncDispose]();
    },
  };
}
