// Lines that stay at the foot of the terminal. The rows above them are made the scrolling region, so whatever else is
// printed, by the script or by a child, scrolls past without touching them.

import { isLent, occupy } from "../../host/mod.ts";
import { changeTerminal } from "./changes.ts";
import { CSI, ERASE_REST, print, RESTORE, SAVE, size, unwrapped } from "./drawing.ts";

const REDRAW_MS = 100;
const DOWN = "\x1bD";

/** A line at the foot of the terminal. */
export interface StatusLine {
  /** Gives its text for a terminal of some width. */
  render(columns: number): string;
  /** Whether it is hidden while a child has the terminal, which an editor or a pager needs the whole of. */
  hidesForChild: boolean;
  /** The line under which it stands. */
  parent?: StatusLine;
}

const lines: StatusLine[] = [];
let reserved = { count: 0, rows: 0, columns: 0 };
let paused = false;
/** False from the moment when the script is ending or suspended, even if lines remain. */
let held = false;
let stopDrawing: (() => void) | undefined;
let giveBack: (() => void) | undefined;

/** Shows a line, from the next redrawing until the returned function is called. */
export function showStatus(line: StatusLine): () => void {
  const isUnder = ({ parent }: StatusLine): boolean => parent === line.parent || (!!parent && isUnder(parent));
  const lastOfKin = line.parent ? lines.findLastIndex((other) => other === line.parent || isUnder(other)) : -1;
  lines.splice(lastOfKin < 0 ? lines.length : lastOfKin + 1, 0, line);
  stopDrawing ??= startDrawing();
  return () => {
    if (!lines.includes(line)) return;
    lines.splice(lines.indexOf(line), 1);
    if (giveBack) redraw();
    if (lines.length > 0) return;
    stopDrawing?.();
    stopDrawing = undefined;
  };
}

/** Hides every line for the time of a prompt. Returns the function that ends this. */
export function pauseStatus(): () => void {
  paused = true;
  redraw();
  return () => void (paused = false);
}

/** Brings the foot of the terminal up to date. With nothing to show, the terminal is as it was found. */
export function redraw(): void {
  if (visible().length === 0) {
    giveBack?.();
    giveBack = undefined;
  } else if (!giveBack) giveBack = changeTerminal(() => hold(true), () => hold(false));
  else if (held) draw();
}

function hold(wanted: boolean): void {
  held = wanted;
  if (held) draw();
  else print(reserve(0));
}

function visible(): StatusLine[] {
  return paused ? [] : isLent() ? lines.filter(({ hidesForChild }) => !hidesForChild) : lines;
}

function startDrawing(): () => void {
  const timer = setInterval(redraw, REDRAW_MS);
  Deno.unrefTimer(timer);
  // Lines come back only with the timer, so they do not flicker between one child and the next.
  const leave = occupy({ makeWay() {}, lent: (isLent) => isLent && giveBack && redraw() });
  return () => {
    clearInterval(timer);
    leave();
  };
}

function draw(): void {
  const { columns, rows } = size();
  const all = visible();
  // A scrolling region needs two rows.
  const room = rows < 3 ? 0 : Math.floor(rows / 2);
  const texts = all.slice(0, room).map((line) => line.render(columns));
  if (all.length > room && room > 1) texts[room - 1] = `… and ${all.length - room + 1} more`;
  const drawn = texts.map((text, i) => `${CSI}${rows - texts.length + 1 + i};1H${CSI}2K${text}`);
  print(`${reserve(texts.length)}${SAVE}${CSI}0m${unwrapped(drawn.join(""))}${RESTORE}`);
}

/** The codes that keep `count` rows free at the foot. Setting a region moves the cursor, so that is saved. */
function reserve(count: number): string {
  const { columns, rows } = size();
  // A terminal forgets the region when its size changes.
  if (count === reserved.count && rows === reserved.rows && columns === reserved.columns) return "";
  const free = reserved.count === 0 ? "" : `${SAVE}${CSI}r${RESTORE}${ERASE_REST}`;
  reserved = { count, rows, columns };
  return free + (count === 0 ? "" : `${DOWN.repeat(count)}${CSI}${count}A${SAVE}${CSI}1;${rows - count}r${RESTORE}`);
}
