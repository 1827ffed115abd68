// Works the private native handle of a node:zlib stream. Unlike the stream, that writes into the caller's buffer, and
// keeps the output of a step that fails. `bytes/compression/engine.ts` tries it on a sample before it relies on it.

interface PrivateParts {
  _handle: {
    onerror: (message: string) => void;
    writeSync(flush: number, ...rest: [Uint8Array, number, number, Uint8Array, number, number, Uint32Array]): void;
    close(): void;
  };
  /** After a step: the room left in the output, and the input left unread. */
  _writeState: Uint32Array;
}

/** The codec under a stream of node:zlib. Making or using one throws if Deno's private parts have changed. */
export class ZlibHandle {
  readonly #stream: PrivateParts;
  #error?: string;

  constructor(stream: object) {
    this.#stream = stream as PrivateParts;
    this.#stream._handle.onerror = (message) => this.#error = message;
  }

  /** Takes some of the input, and fills some of the output. With `error`, that output is still good. */
  step(input: Uint8Array, output: Uint8Array): { consumed: number; produced: number; error?: string } {
    const { _handle: handle, _writeState: left } = this.#stream;
    left.set([output.length, input.length]);
    try {
      // Deno 2.8 wants the state as a last argument, which the others do not mind.
      handle.writeSync(0, input, 0, input.length, output, 0, output.length, left);
    } catch (error) {
      this.#error = (error as Error).message;
    }
    return { consumed: input.length - left[1], produced: output.length - left[0], error: this.#error };
  }

  /** Frees the codec. */
  close(): void {
    this.#stream._handle.close();
  }
}
