// The file that an output of a child is sent to.

import { type Descriptor, disk, presentDryRun } from "../../disk/mod.ts";
import { attempt, explain, mask, writeAll, writeAllSync } from "../../host/mod.ts";
import { positionIn } from "../../io/handles.ts";
import type { Tap } from "./flow.ts";
import type { Destination } from "./wiring.ts";

function actionOf({ name }: Destination): string {
  return `write to ${mask(name)}`;
}

/** A file that children write to, by themselves or through the script. */
export class OutputFile implements Tap {
  readonly #destination: Destination;
  readonly #file: Deno.FsFile;
  /** Whether a write can never have to wait, as one to a pipe or a terminal can. */
  readonly #isSeekable: boolean;
  readonly #descriptor?: Descriptor;
  #writing?: Promise<void>;

  private constructor(destination: Destination, file: Deno.FsFile, direct: boolean) {
    const { opened, path, append } = this.#destination = destination;
    this.#file = file;
    this.#isSeekable = positionIn(file) !== undefined;
    // A pipe is not opened a second time, which would wait for ever if its reader had left.
    if (direct && this.#isSeekable) this.#descriptor = disk().descriptorOf(file, opened?.path ?? path, append);
  }

  /** Opens a file as `>` or `>>` does. With `direct`, it gets a descriptor if Deno can pass one on. */
  static async open(destination: Destination, direct: boolean): Promise<OutputFile> {
    const { opened, path, append } = destination;
    try {
      if (!opened) presentDryRun()?.prepareWrite(path);
      const file = opened?.file ??
        await disk().openAsync(path, { write: true, create: true, append, truncate: !append });
      return new OutputFile(destination, file, direct);
    } catch (error) {
      throw explain(error, actionOf(destination));
    }
  }

  /** What to give Deno for a child to write here by itself. */
  get descriptor(): number | undefined {
    return this.#descriptor?.number;
  }

  write(chunk: Uint8Array): Promise<void> | void {
    const action = actionOf(this.#destination);
    if (this.#isSeekable) return attempt(action, () => writeAllSync(this.#file, chunk));
    return this.#writing = Promise.resolve(this.#writing).then(() => writeAll(this.#file, chunk)).catch((error) => {
      throw explain(error, action);
    });
  }

  close(): void {
    this.#descriptor?.close();
    if (!this.#destination.opened) this.#file.close();
  }
}
