// An open file of the picture. It offers all of `Deno.FsFile`, since `readonly`, `mktemp` and their kin hand it out.

import { causeOf, ifPresent, quote, stopped, TooLargeToHold } from "../../host/mod.ts";
import { type Content, isCurrent, MOST_BYTES_PER_FILE, TOO_LARGE } from "./content.ts";
import { systemError } from "./errors.ts";
import type { Inodes } from "./inodes.ts";
import { type Attributes, type FileNode, type Node, statusOf } from "./node.ts";

const CHUNK_BYTES = 1 << 16;
/** A file's time may run this far ahead of the clock, so that whoever has seen it can tell that a write came after. */
const MOST_AHEAD_MS = 1000;

/** An open file, or an open folder, from which nothing can be read. */
export class MemoryFile implements Deno.FsFile {
  readonly [Symbol.toStringTag] = "MemoryFile";
  readonly #inodes: Inodes;
  readonly #node: Node;
  readonly #options: Deno.OpenOptions;
  /** Has the picture note that the node is about to change. */
  readonly #change: () => Attributes;
  #beneath?: Deno.FsFile;
  #position = 0;
  #written = 0;
  #isClosed = false;
  #readable?: ReadableStream<Uint8Array<ArrayBuffer>>;
  #writable?: WritableStream<Uint8Array>;

  constructor(inodes: Inodes, node: Node, options: Deno.OpenOptions, change: () => Attributes) {
    [this.#inodes, this.#node, this.#options, this.#change] = [inodes, node, options, change];
    if (node.kind !== "file") return;
    // A file that cannot be read fails now, as a real one does.
    if (options.read && !options.truncate) this.#openBeneath(node);
    inodes.hold(node);
    if (options.truncate) this.truncateSync();
  }

  readSync(buffer: Uint8Array): number | null {
    const file = this.#file(this.#options.read);
    if (buffer.length === 0) return 0;
    const length = file.content
      ? knownContent(file).read(this.#position, buffer, this.#readBeneath)
      : this.#readBeneath(this.#position, buffer);
    this.#position += length;
    return length || null;
  }

  writeSync(bytes: Uint8Array): number {
    this.#file(this.#mayWrite);
    if (bytes.length === 0) return 0;
    const content = this.#contentToChange();
    const wasKnown = !content.doubt;
    if (this.#options.append) this.#position = content.size;
    try {
      content.write(this.#position, bytes, this.#readBeneath);
    } catch (error) {
      content.forget(`it is unknown what it held: ${causeOf(error)}`);
    }
    this.#position += bytes.length;
    this.#written += bytes.length;
    const isTooMuch = wasKnown ? content.doubt === TOO_LARGE : this.#written > MOST_BYTES_PER_FILE;
    if (!isTooMuch) return bytes.length;
    this.#inodes.lastOverflow = this.#position;
    throw new TooLargeToHold(TOO_LARGE);
  }

  truncateSync(size: number = 0): void {
    if (!this.#isClosed && !this.#mayWrite) throw systemError("EINVAL");
    this.#contentToChange().truncate(Math.max(0, size));
  }

  seekSync(offset: number | bigint, whence: Deno.SeekMode): number {
    this.#checkOpen();
    const start = whence === Deno.SeekMode.End
      ? this.statSync().size
      : whence === Deno.SeekMode.Start
      ? 0
      : this.#position;
    if (start + Number(offset) < 0) throw systemError("EINVAL");
    return this.#position = start + Number(offset);
  }

  statSync(): Deno.FileInfo {
    this.#checkOpen();
    const { attributes, origin } = this.#node;
    return attributes
      ? statusOf(this.#node, attributes)
      : ifPresent(() => this.#inodes.beneath.stat(origin!.path)) ?? origin!.status!;
  }

  utimeSync(atime: number | Date, mtime: number | Date): void {
    this.#checkOpen();
    const inMs = (time: number | Date): number => time instanceof Date ? time.getTime() : time * 1000;
    Object.assign(this.#change(), { atime: inMs(atime), mtime: inMs(mtime) });
  }

  close(): void {
    this.#checkOpen();
    this.#isClosed = true;
    this.#beneath?.close();
    if (this.#node.kind === "file") this.#inodes.release(this.#node);
  }

  [Symbol.dispose](): void {
    if (!this.#isClosed) this.close();
  }

  get readable(): ReadableStream<Uint8Array<ArrayBuffer>> {
    return this.#readable ??= new ReadableStream({
      type: "bytes",
      autoAllocateChunkSize: CHUNK_BYTES,
      cancel: () => this[Symbol.dispose](),
      pull: (controller) => {
        const request = controller.byobRequest!;
        const { buffer, byteOffset, byteLength } = request.view!;
        const length = this.readSync(new Uint8Array(buffer, byteOffset, byteLength));
        if (length === null) {
          this.close();
          controller.close();
        }
        request.respond(length ?? 0);
      },
    });
  }

  get writable(): WritableStream<Uint8Array> {
    const close = (): void => this[Symbol.dispose]();
    return this.#writable ??= new WritableStream({ write: (bytes) => void this.writeSync(bytes), close, abort: close });
  }

  read = (buffer: Uint8Array): Promise<number | null> => Promise.try(() => this.readSync(buffer));
  write = (bytes: Uint8Array): Promise<number> => Promise.try(() => this.writeSync(bytes));
  truncate = (size?: number): Promise<void> => Promise.try(() => this.truncateSync(size));
  seek = (offset: number | bigint, whence: Deno.SeekMode): Promise<number> =>
    Promise.try(() => this.seekSync(offset, whence));
  stat = (): Promise<Deno.FileInfo> => Promise.try(() => this.statSync());
  utime = (atime: number | Date, mtime: number | Date): Promise<void> =>
    Promise.try(() => this.utimeSync(atime, mtime));

  // Memory needs no flushing, and no other process can contend for a lock on it.

  syncSync = (): void => this.#checkOpen();
  syncDataSync = this.syncSync;
  lockSync = this.syncSync;
  unlockSync = this.syncSync;
  sync = (): Promise<void> => Promise.try(this.syncSync);
  syncData = this.sync;
  lock = this.sync;
  unlock = this.sync;
  tryLockSync = (): boolean => (this.#checkOpen(), true);
  tryLock = (): Promise<boolean> => Promise.try(this.tryLockSync);

  isTerminal(): boolean {
    return false;
  }

  setRaw(): void {
    throw new Deno.errors.NotSupported("The file is not a terminal");
  }

  get #mayWrite(): boolean | undefined {
    return this.#options.write || this.#options.append;
  }

  #checkOpen(): void {
    if (this.#isClosed) throw new Deno.errors.BadResource("Bad resource ID");
  }

  #file(isAllowed: boolean | undefined): FileNode {
    this.#checkOpen();
    if (!isAllowed) throw systemError("EBADF");
    if (this.#node.kind !== "file") throw systemError("EISDIR");
    return this.#node;
  }

  #contentToChange(): Content {
    const file = this.#file(this.#mayWrite);
    const attributes = this.#change();
    const ahead = attributes.mtime - attributes.ctime;
    if (ahead < 0 || ahead >= MOST_AHEAD_MS) attributes.mtime = attributes.ctime;
    else if (file.wasSeen) attributes.mtime++;
    file.wasSeen = false;
    return file.content!;
  }

  /** Opens the file beneath that holds bytes of this one, if there is any. */
  #openBeneath(file: FileNode): Deno.FsFile | undefined {
    const { beneath } = this.#inodes;
    if (!file.content) return this.#beneath ??= beneath.open(file.origin!.path);
    const { reference } = knownContent(file);
    if (this.#beneath || !reference) return this.#beneath;
    const status = ifPresent(() => beneath.stat(reference.path));
    if (status && isCurrent(reference, status)) return this.#beneath = beneath.open(reference.path);
    throw stopped(`its content came from ${quote(reference.path)}, which something else has changed since`);
  }

  readonly #readBeneath = (position: number, buffer: Uint8Array): number => {
    const file = this.#openBeneath(this.#node as FileNode)!;
    file.seekSync(position, Deno.SeekMode.Start);
    return file.readSync(buffer) ?? 0;
  };
}

function knownContent({ content }: FileNode): Content {
  if (content!.doubt) throw stopped(content!.doubt);
  return content!;
}
