// The standard streams of a rehearsal. They behave as pipes do, so nothing is drawn and prompts read plain lines.

import type { WorldInput, WorldOutput } from "../host/mod.ts";
import { forEver } from "./answers.ts";
import { bytesOf, isContent } from "./content.ts";
import type { RehearsalWorld } from "./types.ts";

/** A stdin that holds given bytes. */
export class GivenInput implements WorldInput {
  #left: Uint8Array;
  #isClosed = false;

  constructor(input: NonNullable<RehearsalWorld["stdin"]>) {
    this.#left = bytesOf(isContent(input) ? input : input.map((line) => `${line}\n`).join(""));
  }

  readSync(buffer: Uint8Array): number | null {
    if (this.#left.length === 0) return null;
    const taken = this.#left.subarray(0, buffer.length);
    buffer.set(taken);
    this.#left = this.#left.subarray(taken.length);
    return taken.length;
  }

  read(buffer: Uint8Array): Promise<number | null> {
    return this.#isClosed ? forEver() : Promise.resolve(this.readSync(buffer));
  }

  isTerminal(): boolean {
    return false;
  }

  setRaw(): void {
    throw new Deno.errors.NotSupported("The stdin of a rehearsal is not a terminal");
  }

  /** From now on a read never ends, which stops a loop that has caught `exit` and asks again. */
  close(): void {
    this.#isClosed = true;
  }
}

/** A stdout or stderr that gathers text. */
export class GatheredOutput implements WorldOutput {
  readonly #decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  #text = "";
  #refusal?: Error;

  writeSync(bytes: Uint8Array): number {
    if (this.#refusal) throw this.#refusal;
    this.#text += this.#decoder.decode(bytes, { stream: true });
    return bytes.length;
  }

  write(bytes: Uint8Array): Promise<number> {
    return Promise.try(() => this.writeSync(bytes));
  }

  isTerminal(): boolean {
    return false;
  }

  /** Gives all that was written. From now on a write throws `refusal`. */
  close(refusal: Error): string {
    this.#refusal = refusal;
    return this.#text + this.#decoder.decode();
  }
}
