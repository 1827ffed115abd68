// The line that shows how far a stream has come.

import { canDraw, deliverSignals, makeWay } from "../../host/mod.ts";
import { offering, shortcutsOf } from "../../io/shortcuts.ts";
import { Cursor, END, WAIT } from "../../shell/mod.ts";
import { sz } from "../files/sizes.ts";
import { clipped, widthOf } from "./cells.ts";
import { displayable, print, size } from "./drawing.ts";
import { showStatus } from "./status_lines.ts";

const WIDEST_BAR = 30;
const NARROWEST_BAR = 5;

class Meter {
  readonly #start = performance.now();
  #done = 0;
  #inBytes = false;
  #finished = false;

  constructor(readonly label: string, readonly total: number | undefined) {}

  add(item: unknown): void {
    this.#inBytes = item instanceof Uint8Array;
    this.#done += this.#inBytes ? (item as Uint8Array).length : 1;
  }

  finish(): void {
    this.#finished = true;
  }

  render(columns: number): string {
    const seconds = (performance.now() - this.#start) / 1000;
    const rate = seconds > 0 ? this.#done / seconds : 0;
    const { total } = this;
    const share = total ? Math.min(1, this.#done / total) : 1;
    const estimate = !this.#finished && total !== undefined && rate > 0 && this.#done <= total;
    const figures = [
      total === undefined
        ? this.#amount(this.#done)
        : `${Math.floor(share * 100)}%  ${this.#amount(this.#done)}/${this.#amount(total)}`,
      `${this.#amount(rate < 10 && !this.#inBytes ? Math.round(rate * 10) / 10 : Math.round(rate))}/s`,
      estimate ? `${clock(Math.ceil((total - this.#done) / rate))} left` : clock(Math.floor(seconds)),
    ].join("  ");
    const label = clipped(this.label, columns - figures.length - 3);
    const width = Math.min(WIDEST_BAR, columns - widthOf(label) - figures.length - 7);
    const bar = total === undefined || width < NARROWEST_BAR ? "" : `[${"#".repeat(share * width).padEnd(width, ".")}]`;
    return clipped([label, bar, figures].filter((part) => part !== "").join("  "), columns - 1);
  }

  #amount(count: number): string {
    return this.#inBytes ? sz(count) : String(count).replace(/\B(?=(\d{3})+$)/g, ",");
  }
}

function clock(seconds: number): string {
  const two = (value: number): string => String(Math.floor(value) % 60).padStart(2, "0");
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60)];
  return `${hours > 0 ? `${hours}:${two(minutes)}` : minutes}:${two(seconds)}`;
}

/** Passes the items of a cursor on, and shows how far they have come if stderr is a terminal. */
export function metered<T>(source: Cursor<T>, label: string, total: number | undefined): Cursor<T> {
  if (!canDraw()) return source;
  let meter: Meter | undefined;
  let hide: (() => void) | undefined;
  const finish = async (): Promise<void> => {
    if (!meter) return;
    meter.finish();
    await deliverSignals();
    hide?.();
    makeWay();
    print(`${meter.render(size().columns)}\n`);
  };
  return new Cursor<T>({
    source,
    pure: true,
    offer: offering({ lend: shortcutsOf(source).lend }),
    release: finish,
    next() {
      if (!meter) {
        const started = meter = new Meter(displayable(label), total);
        hide = showStatus({ render: (columns) => started.render(columns), hidesForChild: false });
      }
      const step = source.take();
      if (step !== WAIT && step !== END) meter.add(step);
      return step;
    },
  });
}
