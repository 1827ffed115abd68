// Lines onto the script's own stdout and stderr.

import { encodeUtf8, inScope, occupy, presentScope, world } from "../../host/mod.ts";
import { borrowFrom, shortcutsOf } from "../../io/shortcuts.ts";
import { encodeLines, lineEncoder, type Printable, textOf } from "../../io/text/line_writer.ts";
import { bytesToWrite, skippedInto } from "../../io/write/command_output.ts";
import { type StandardOutput, writeNow, writeToHandle } from "../../io/write/handle_writer.ts";
import { checkArity, checkFlag, type Cursor, cursorOf, drain, optionsIn, sift, type Source } from "../../shell/mod.ts";

/** Options of `stdout` and `stderr`. */
export interface PrintOptions {
  /**
   * Prints in blocks even after callbacks, which is many times faster. The order with `echo` and `err` holds, but not
   * with `console.log`. Whatever is gathered is written before a wait, an error or an exit.
   */
  buffered?: boolean;
}

/**
 * Prints lines, in order with `echo` and `console.log`. If the reader goes away, as in `script | head -1`, it throws an
 * error that runs the script's clean-ups and then, unless it is caught, ends the script quietly with status 141. A bare
 * command keeps its bytes, as with `output`.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { grep, input, stdout } from "@terrapin/shell";
 *
 * await stdout(input("app.log").pipe(grep("ERROR")));
 * await stdout(input("app.log").map((line) => line.slice(0, 80)), { buffered: true });
 * ```
 */
export function stdout(source: Source<Printable>, options?: PrintOptions): Promise<void>;
/** Prints lines. This form lets it be a callback. */
export function stdout(source: Source<Printable>): Promise<void>;
export function stdout(source: Source<Printable>): Promise<void> {
  return print("stdout", source, arguments);
}

/** Like `stdout`, but prints on stderr. Permissions: none. */
export function stderr(source: Source<Printable>, options?: PrintOptions): Promise<void>;
/** Prints lines on stderr. This form lets it be a callback. */
export function stderr(source: Source<Printable>): Promise<void>;
export function stderr(source: Source<Printable>): Promise<void> {
  return print("stderr", source, arguments);
}

async function print(who: "stdout" | "stderr", source: Source<Printable>, given: IArguments): Promise<void> {
  const { buffered } = optionsIn<PrintOptions>(who, given, 1, ["buffered"]);
  checkFlag(`The buffered of ${who}`, buffered);
  const [handle, lines] = [who === "stdout" ? Deno.stdout : Deno.stderr, cursorOf(who, source)];
  const gathers = (buffered || lines.pure) && !shortcutsOf(lines).bare;
  await (skippedInto(lines, handle) ??
    (gathers ? printGathered(who, handle, lines) : writeToHandle(handle, bytesToWrite(who, lines, "unseen"))));
}

/**
 * Prints lines in blocks. While lines are held back, the source's callbacks may print or exit, so the block is written
 * first whenever that happens.
 */
async function printGathered(who: string, handle: StandardOutput, lines: Cursor<unknown>): Promise<void> {
  const { chunks, takeGathered } = lineEncoder(who, lines, "arrived");
  let failure: { error: unknown } | undefined;
  const makeWay = (): void => {
    const gathered = takeGathered();
    try {
      if (gathered.length > 0) writeNow(handle, gathered);
    } catch (error) {
      failure ??= { error };
    }
  };
  borrowFrom(chunks);
  const leave = occupy({ makeWay });
  const scope = presentScope();
  const atUnload = (): void => inScope(scope, makeWay);
  addEventListener("unload", atUnload);
  try {
    // A callback may have started a timer or a task, whose output must not overtake a block that is half written.
    await (lines.pure ? writeToHandle(handle, chunks) : drain(chunks, (chunk) => writeNow(handle, chunk)));
  } finally {
    leave();
    removeEventListener("unload", atUnload);
  }
  if (failure) throw failure.error;
}

/** One buffer for all short lines, since allocating one takes longer than the write. */
let lineSpace: Uint8Array | undefined;

function printLine(who: string, handle: StandardOutput, line: Printable, given: IArguments): void {
  checkArity(who, given, 1, "join the parts in one string");
  const text = textOf(who, line) + "\n";
  lineSpace ??= new Uint8Array(1 << 13);
  writeNow(handle, encodeUtf8(text, 3 * text.length <= lineSpace.length ? lineSpace : undefined));
}

/** Prints one line on stdout, at once and exactly as it is. Permissions: none. */
export function echo(line: Printable = ""): void {
  printLine("echo", Deno.stdout, line, arguments);
}

/** Prints one line on stderr, at once and exactly as it is. Permissions: none. */
export function err(line: Printable = ""): void {
  printLine("err", Deno.stderr, line, arguments);
}

/**
 * Prints items of any type, each in full and as it would be written in code, so a string gets quotes.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { nl, select, view } from "@terrapin/shell";
 *
 * await view(select(["a"]).pipe(nl())); // [ 0, "a" ]
 * ```
 */
export async function view(source: Source<unknown>): Promise<void> {
  checkArity("view", arguments, 1);
  const style: Deno.InspectOptions = {
    colors: world().stdout.isTerminal() && !Deno.noColor,
    compact: true,
    breakLength: Infinity,
    depth: Infinity,
    iterableLimit: Infinity,
    strAbbreviateSize: Infinity,
  };
  const shown = sift(cursorOf("view", source), (item) => Deno.inspect(item, style), { pure: true });
  await writeToHandle(Deno.stdout, encodeLines("view", shown, "unseen"));
}
