// The bytes of a file in the picture: pages in memory, laid over a reference to a file beneath.

/** The most that is held in memory for one file. */
export const MOST_BYTES_PER_FILE = 64 << 20;
/** The most that is held for all the files of a picture. */
const MOST_BYTES_IN_ALL = 256 << 20;
const PAGE_BYTES = 1 << 16;

/** Why content that has outgrown those limits is unknown. */
export const TOO_LARGE =
  "a dry run or a rehearsal holds at most 64 MiB of what is written to a file, and 256 MiB in all";

/** A file beneath the picture, with what shows whether it is still the same. */
export interface Reference {
  readonly path: string;
  readonly size: number;
  readonly mtime: number;
  readonly ino: number | null;
}

/** Fills a buffer from a position in the file that is referred to. */
export type ReadBeneath = (position: number, buffer: Uint8Array) => void;

/** How many bytes the files of one picture hold. */
export interface Memory {
  used: number;
}

/** Copies share a page until one of them writes to it. What lies past the end of `bytes` is zero. */
interface Page {
  readonly bytes: Uint8Array;
  users: number;
}

/** Content that can be copied without its bytes being read or doubled. Whoever holds one must `clear` it in the end. */
export class Content {
  size = 0;
  /** Why the content is unknown, if it is. */
  doubt?: string;
  reference?: Reference;
  readonly #memory: Memory;
  /** How many of the first bytes come from the reference, where there is no page. */
  #referred = 0;
  #pages?: Map<number, Page>;
  #held = 0;

  constructor(memory: Memory, reference?: Reference, size: number = 0) {
    this.#memory = memory;
    this.reference = reference;
    this.size = this.#referred = size;
  }

  copy(): Content {
    const copy = new Content(this.#memory, this.reference, this.#referred);
    [copy.size, copy.doubt] = [this.size, this.doubt];
    for (const [index, page] of this.#pages ?? []) copy.#setPage(index, page);
    return copy;
  }

  /** Gives the number of bytes that it has put into the buffer. */
  read(position: number, buffer: Uint8Array, beneath: ReadBeneath): number {
    const wanted = buffer.subarray(0, Math.max(0, this.size - position));
    for (const { index, offset, part, start } of byPage(position, wanted)) {
      const page = this.#pages?.get(index);
      part.fill(0);
      if (page) part.set(page.bytes.subarray(offset, offset + part.length));
      else if (start < this.#referred) beneath(start, part.subarray(0, this.#referred - start));
    }
    return wanted.length;
  }

  /** Past the limits, the content becomes unknown. */
  write(position: number, bytes: Uint8Array, beneath: ReadBeneath): void {
    for (const { index, offset, part, start } of byPage(position, bytes)) {
      if (this.doubt) return;
      this.#ownPage(index, offset + part.length, beneath).set(part, offset);
      this.size = Math.max(this.size, start + part.length);
      if (this.#held > MOST_BYTES_PER_FILE || this.#memory.used > MOST_BYTES_IN_ALL) this.forget(TOO_LARGE);
    }
  }

  truncate(size: number): void {
    if (size === 0) return this.clear();
    this.size = size;
    this.#referred = Math.min(this.#referred, size);
    for (const [index, { bytes }] of this.#pages ?? []) {
      const kept = size - index * PAGE_BYTES;
      if (kept < bytes.length) this.#setPage(index, kept > 0 ? { bytes: bytes.slice(0, kept), users: 0 } : undefined);
    }
  }

  /** Makes it empty, and frees its memory. */
  clear(): void {
    for (const index of this.#pages?.keys() ?? []) this.#setPage(index, undefined);
    this.size = this.#referred = 0;
    this.doubt = this.reference = this.#pages = undefined;
  }

  /** Makes it unknown. */
  forget(doubt: string): void {
    this.clear();
    this.doubt = doubt;
  }

  /** The bytes of a page that no copy shares, and that is at least this long. */
  #ownPage(index: number, length: number, beneath: ReadBeneath): Uint8Array {
    const old = this.#pages?.get(index);
    if (old?.users === 1 && old.bytes.length >= length) return old.bytes;
    const start = index * PAGE_BYTES;
    const filled = old?.bytes.length ?? Math.max(0, this.#referred - start);
    // Doubling keeps a long run of small writes linear.
    const bytes = new Uint8Array(Math.min(PAGE_BYTES, length > filled ? Math.max(length, 2 * filled) : filled));
    this.read(start, bytes, beneath);
    this.#setPage(index, { bytes, users: 0 });
    return bytes;
  }

  #setPage(index: number, page: Page | undefined): void {
    const pages = this.#pages ??= new Map<number, Page>();
    const old = pages.get(index);
    if (old && --old.users === 0) this.#memory.used -= old.bytes.length;
    if (page && page.users++ === 0) this.#memory.used += page.bytes.length;
    this.#held += (page?.bytes.length ?? 0) - (old?.bytes.length ?? 0);
    if (page) pages.set(index, page);
    else pages.delete(index);
  }
}

/** Cuts bytes that belong at a position into the parts that lie on one page each. */
function* byPage(
  position: number,
  bytes: Uint8Array,
): Generator<{ part: Uint8Array; start: number; index: number; offset: number }> {
  for (let done = 0; done < bytes.length;) {
    const start = position + done;
    const offset = start % PAGE_BYTES;
    const part = bytes.subarray(done, done + PAGE_BYTES - offset);
    yield { part, start, index: Math.floor(start / PAGE_BYTES), offset };
    done += part.length;
  }
}

/** Refers to a file as it is now. */
export function referenceTo(path: string, { size, mtime, ino }: Deno.FileInfo): Reference {
  return { path, size, mtime: Number(mtime), ino };
}

/** Whether the file with this status has been neither written nor replaced since the reference was made. */
export function isCurrent(reference: Reference, { size, mtime, ino }: Deno.FileInfo): boolean {
  return size === reference.size && Number(mtime) === reference.mtime && ino === reference.ino;
}
