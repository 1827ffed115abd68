import { checkAmount, checkOptions, checkString } from "../../shell/checks.ts";
import { Cursor, END, WAIT } from "../../shell/cursor.ts";
import { stage } from "../../shell/stage.ts";
import { sz } from "../files/sizes.ts";
import { canShowStatus, showStatus } from "./status_lines.ts";

/** Options of `progress`. */
export interface ProgressOptions {
  /** What stands before the figures. */
  label?: string;
  /** How many items are expected, or how many bytes if the items are chunks. It adds a bar and the time left. */
  total?: number;
}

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
    const label = this.label.slice(0, Math.max(0, columns - figures.length - 3));
    const width = Math.min(WIDEST_BAR, columns - label.length - figures.length - 7);
    const bar = total === undefined || width < NARROWEST_BAR ? "" : `[${"#".repeat(share * width).padEnd(width, ".")}]`;
    return [label, bar, figures].filter((part) => part !== "").join("  ").slice(0, columns - 1);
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

/**
 * Passes items on, and shows their count and rate in a line at the foot of the terminal, with a bar and the time left
 * if it knows the total. Chunks of bytes count by their size. Other output scrolls above the line. If stderr is not a
 * terminal, it shows nothing.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Bytes, du, progress } from "@terrapin/shell";
 *
 * const meter = progress<Uint8Array>({ label: "Compressing", total: await du("disk.img") });
 * await Bytes.output("disk.img.gz", Bytes.input("disk.img").pipe(meter, Bytes.compress()));
 * ```
 */
export function progress<T>(options: ProgressOptions = {}): TransformStream<T, T> {
  return stage<T, T>("progress", arguments, () => {
    checkOptions("progress", options, ["label", "total"]);
    const { label = "", total } = options;
    checkString("The label of progress", label);
    if (total !== undefined) checkAmount("The total of progress", total);
    return (source) => canShowStatus() ? metered(source, label.replace(/\p{Cc}/gu, " "), total) : source;
  });
}

function metered<T>(source: Cursor<T>, label: string, total: number | undefined): Cursor<T> {
  let meter: Meter | undefined;
  let hide: (() => void) | undefined;
  const finish = (): void => {
    meter?.finish();
    hide?.();
    hide = undefined;
  };
  return new Cursor<T>({
    source,
    pure: true,
    lend: source.lend,
    release: finish,
    next() {
      if (!meter) {
        const started = meter = new Meter(label, total);
        hide = showStatus((columns) => started.render(columns));
      }
      const step = source.take();
      if (step !== WAIT && step !== END) meter.add(step);
      return step;
    },
  });
}
