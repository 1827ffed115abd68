// Lines on the script's own stdout and stderr.

import { encodeUtf8 } from "../../host/bytes.ts";
import { encodeLines, type Printable, textOf } from "../../io/text/line_writer.ts";
import { writeNow, writeToHandle } from "../../io/writer.ts";
import { sift } from "../../shell/operators.ts";
import { cursorOf, type Source } from "../../shell/source.ts";

/**
 * Prints lines, in order with `echo` and `console.log`. If the reader goes away, as in `script | head -1`, it throws an
 * error that runs the script's clean-ups and then, unless it is caught, ends the script quietly with status 141.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { grep, input, stdout } from "@terrapin/shell";
 *
 * await stdout(input("app.log").pipe(grep("ERROR")));
 * ```
 */
export async function stdout(source: Source<Printable>): Promise<void> {
  await writeToHandle(Deno.stdout, encodeLines("stdout", cursorOf("stdout", source), "unseen"));
}

/** Like `stdout`, but prints on stderr. Permissions: none. */
export async function stderr(source: Source<Printable>): Promise<void> {
  await writeToHandle(Deno.stderr, encodeLines("stderr", cursorOf("stderr", source), "unseen"));
}

/** Prints one line on stdout, at once and exactly as it is. Permissions: none. */
export function echo(line: Printable = ""): void {
  writeNow(Deno.stdout, encodeUtf8(textOf("echo", line) + "\n"));
}

/** Prints one line on stderr, at once and exactly as it is. Permissions: none. */
export function err(line: Printable = ""): void {
  writeNow(Deno.stderr, encodeUtf8(textOf("err", line) + "\n"));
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
  const style: Deno.InspectOptions = {
    colors: Deno.stdout.isTerminal() && !Deno.noColor,
    compact: true,
    breakLength: Infinity,
    depth: Infinity,
    iterableLimit: Infinity,
    strAbbreviateSize: Infinity,
  };
  const shown = sift(cursorOf("view", source), (item) => Deno.inspect(item, style), { pure: true });
  await writeToHandle(Deno.stdout, encodeLines("view", shown, "unseen"));
}
