// Lines that stay at the foot of the terminal. The rows above them are made the scrolling region, so whatever else is
// printed, by the script or by a child, scrolls past without touching them.

import { canDraw, isLent, occupy } from "../../host/mod.ts";
import { ignore } from "../../shell/mod.ts";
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

const lines = new Set<StatusLine>();
/** Those of them that stay while a child has the terminal. */
const staying = new Set<StatusLine>();
let reserved = { count: 0, rows: 0, columns: 0 };
let paused = false;
/** Whether the rows at the foot are ours to draw in. They are not while the script is ending or suspended. */
let held = false;
let stopDrawing: (() => void) | undefined;
let giveBack: (() => void) | undefined;

/** Shows a line, from the next redrawing until the returned function is called. */
export function showStatus(line: StatusLine): () => void {
  lines.add(line);
  if (!line.hidesForChild) staying.add(line);
  stopDrawing ??= startDrawing();
  return () => {
    if (!lines.delete(line)) return;
    staying.delete(line);
    if (giveBack) redrawIfFew();
    if (lines.size > 0) return;
    stopDrawing?.();
    stopDrawing = undefined;
  };
}

/** Hides every line for the time of a prompt. Returns the function that ends this. */
export function pauseStatus(): () => void {
  // Only a world that can draw has lines, and a rehearsed prompt must not hide those of the real one.
  if (!canDraw()) return ignore;
  paused = true;
  redraw();
  return () => void (paused = false);
}

/**
 * Shows a change at once, unless there are more lines than rows. Drawing takes time in proportion to their number, so
 * thousands that come or go together are left to the timer.
 */
export function redrawIfFew(): void {
  if (visible().size <= size().rows) redraw();
}

/** Brings the foot of the terminal up to date. With nothing to show, the terminal is as it was found. */
function redraw(): void {
  if (visible().size === 0) {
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

function visible(): ReadonlySet<StatusLine> {
  return paused ? new Set() : isLent() ? staying : lines;
}

/** Puts each line after its parent and that parent's earlier lines. */
function inTreeOrder(all: ReadonlySet<StatusLine>): StatusLine[] {
  const children = Map.groupBy(all, ({ parent }) => parent && all.has(parent) ? parent : undefined);
  const under = (parent?: StatusLine): StatusLine[] =>
    (children.get(parent) ?? []).flatMap((line) => [line, ...under(line)]);
  return under();
}

function startDrawing(): () => void {
  const timer = setInterval(redraw, REDRAW_MS);
  Deno.unrefTimer(timer);
  // Lines come back only with the timer, so they do not flicker between one child and the next.
  const leave = occupy({ makeWay() {}, lent: (isLent) => isLent && giveBack && redrawIfFew() });
  return () => {
    clearInterval(timer);
    leave();
  };
}

function draw(): void {
  const { columns, rows } = size();
  const all = inTreeOrder(visible());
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
