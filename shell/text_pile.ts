// Sorts many strings fast.

/** This many texts are sorted faster by comparing them whole. */
const FEW = 6;
/** A key holds this many bytes, as digits of a base that leaves 0 for the end of the text. */
const [KEY_BYTES, BASE] = [6, 257];

/**
 * Strings to be sorted, kept end to end as UTF-8, whose order is that of code points. Kept as strings, they would spend
 * longer in the garbage collector and in cache misses than in being sorted.
 */
export class TextPile {
  readonly #encoder = new TextEncoder();
  readonly #decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  #bytes = new Uint8Array(1 << 12);
  /** Where each text starts, and where the last one ends. */
  readonly #starts = [0];

  /** The number of strings. */
  get length(): number {
    return this.#starts.length - 1;
  }

  /** Adds a string that has no lone surrogate. */
  add(text: string): void {
    const start = this.#starts[this.length];
    const needed = start + 3 * text.length;
    if (needed > this.#bytes.length) {
      // Memory that is never touched costs nothing, so growing in large steps only saves copies.
      const larger = new Uint8Array(4 * needed);
      larger.set(this.#bytes.subarray(0, start));
      this.#bytes = larger;
    }
    this.#starts.push(start + this.#encoder.encodeInto(text, this.#bytes.subarray(start)).written);
  }

  /** The string that was added at an index. */
  at(index: number): string {
    return this.#decoder.decode(this.#bytes.subarray(this.#starts[index], this.#starts[index + 1]));
  }

  /** The indices in the order of their strings. It is a three-way radix quicksort, so a common start is read once. */
  order(): Uint32Array {
    const [bytes, starts] = [this.#bytes, this.#starts];
    const order = new Uint32Array(this.length).map((_, i) => i);
    const keys = new Float64Array(order.length);

    function loadKeys(from: number, to: number, depth: number): void {
      for (let i = from; i < to; i++) {
        const start = starts[order[i]] + depth, end = starts[order[i] + 1];
        let key = 0;
        for (let at = start; at < start + KEY_BYTES; at++) key = key * BASE + (at < end ? bytes[at] + 1 : 0);
        keys[i] = key;
      }
    }

    function isBefore(a: number, b: number, depth: number): boolean {
      let i = starts[a] + depth, j = starts[b] + depth;
      const aEnd = starts[a + 1], bEnd = starts[b + 1];
      while (i < aEnd && j < bEnd && bytes[i] === bytes[j]) i++, j++;
      return j < bEnd && (i >= aEnd || bytes[i] < bytes[j]);
    }

    function swap(i: number, j: number): void {
      const key = keys[i], index = order[i];
      keys[i] = keys[j], order[i] = order[j];
      keys[j] = key, order[j] = index;
    }

    /** Sorts a range whose texts agree in their first `depth` bytes, or leaves its parts in `pending`. */
    function partition(from: number, to: number, depth: number): void {
      const pivot = keys[from + Math.floor(Math.random() * (to - from))];
      let less = from, greater = to;
      for (let i = from; i < greater;) {
        if (keys[i] < pivot) swap(i++, less++);
        else if (keys[i] > pivot) swap(i, --greater);
        else i++;
      }
      if (less - from > 1) pending.push(from, less, depth);
      if (to - greater > 1) pending.push(greater, to, depth);
      const deeper = depth + KEY_BYTES;
      if (greater - less <= FEW) {
        for (let i = less + 1; i < greater; i++) {
          for (let j = i; j > less && isBefore(order[j], order[j - 1], deeper); j--) swap(j, j - 1);
        }
      } else if (starts[order[less]] + deeper <= starts[order[less] + 1]) {
        loadKeys(less, greater, deeper);
        pending.push(less, greater, deeper);
      }
    }

    const pending = [0, order.length, 0];
    loadKeys(0, order.length, 0);
    while (pending.length > 0) {
      const depth = pending.pop()!, to = pending.pop()!;
      partition(pending.pop()!, to, depth);
    }
    return order;
  }
}
