// Lines that stay at the foot of the terminal. The rows above them are made the scrolling region, so whatever else is
// printed, by the script or by a child, scrolls past without touching them.

import { encodeUtf8, writeAllSync } from "../../host/bytes.ts";
import { atAbruptEnd } from "../../host/cleanup.ts";
import { tried } from "../../host/errors.ts";

const REDRAW_MS = 100;
const [SAVE, RESTORE, DOWN, CSI] = ["\x1b7", "\x1b8", "\x1bD", "\x1b["];

/** Gives the text of a line for a terminal of some width. */
export type Render = (columns: number) => string;

const lines = new Set<Render>();
let reserved = { count: 0, rows: 0 };
let stopDrawing: (() => void) | undefined;

/** Shows a line until the returned function is called, which prints it one last time as ordinary output. */
export function showStatus(render: Render): () => void {
  lines.add(render);
  stopDrawing ??= startDrawing();
  return () => {
    lines.delete(render);
    print(`${reserve(0, size().rows)}${render(size().columns)}\n`);
    if (lines.size > 0) return;
    stopDrawing?.();
    stopDrawing = undefined;
  };
}

function startDrawing(): () => void {
  const timer = setInterval(draw, REDRAW_MS);
  Deno.unrefTimer(timer);
  const release = atAbruptEnd({ now: () => print(reserve(0, size().rows)) });
  return () => {
    clearInterval(timer);
    release();
  };
}

function size(): { columns: number; rows: number } {
  let known = { columns: 0, rows: 0 };
  tried(() => known = Deno.consoleSize());
  return { columns: known.columns || 80, rows: known.rows || 24 };
}

function draw(): void {
  const { columns, rows } = size();
  const shown = [...lines].slice(0, Math.floor(rows / 2));
  const drawn = shown.map((render, i) => `${CSI}${rows - shown.length + 1 + i};1H${CSI}2K${render(columns)}`);
  // Wrapping is off while drawing, since wide characters may take more columns than were counted.
  print(`${reserve(shown.length, rows)}${SAVE}${CSI}0m${CSI}?7l${drawn.join("")}${CSI}?7h${RESTORE}`);
}

/** The codes that keep `count` rows free at the foot. Setting a region moves the cursor, so that is saved. */
function reserve(count: number, rows: number): string {
  if (count === reserved.count && (count === 0 || rows === reserved.rows)) return "";
  const giveBack = reserved.count === 0 ? "" : `${SAVE}${CSI}r${RESTORE}${CSI}J`;
  reserved = { count, rows };
  return giveBack +
    (count === 0 ? "" : `${DOWN.repeat(count)}${CSI}${count}A${SAVE}${CSI}1;${rows - count}r${RESTORE}`);
}

function print(text: string): void {
  tried(() => writeAllSync(Deno.stderr, encodeUtf8(text)));
}
