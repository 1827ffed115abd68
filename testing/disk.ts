// The disk of a rehearsal: a picture whose devices are the rehearsal's streams, and whose temporaries end with it.

import type { Claim, DiskReader } from "../disk/mod.ts";
import { systemError } from "../disk/picture/errors.ts";
import { Picture } from "../disk/picture/picture.ts";
import type { World } from "../host/mod.ts";
import { DEVICES, USER } from "./ground.ts";
import type { GivenInput } from "./streams.ts";

/** What the disk needs of its rehearsal. */
export interface Surroundings extends Pick<World, "now" | "stdout" | "stderr"> {
  readonly stdin: GivenInput;
  readonly cleanups: NonNullable<World["cleanups"]>;
}

/** A picture in which nothing is real, not even a temporary. */
export class RehearsalDisk extends Picture {
  readonly #around: Surroundings;

  constructor(beneath: DiskReader, around: Surroundings) {
    super({ beneath, now: around.now, user: USER });
    this.#around = around;
  }

  override open(path: string, options?: Deno.OpenOptions): Deno.FsFile {
    return DEVICES.has(path) ? this.#openDevice(path) : super.open(path, options);
  }

  override openAsync(path: string, options?: Deno.OpenOptions): Promise<Deno.FsFile> {
    return Promise.try(() => this.open(path, options));
  }

  override temporaryFolder(): string {
    return "/tmp";
  }

  override claim(path: string, target?: string): Claim {
    const { cleanups } = this.#around;
    const claim = super.claim(path, target);
    const cleanup = { now: claim.discard };
    cleanups.add(cleanup);
    return {
      isReal: false,
      keep: () => (cleanups.delete(cleanup), claim.keep()),
      discard: () => (cleanups.delete(cleanup), claim.discard()),
    };
  }

  #openDevice(path: string): Deno.FsFile {
    const stream = DEVICES.get(path);
    const { stdin, stdout, stderr } = this.#around;
    const output = stream === "stdout" ? stdout : stream === "stderr" ? stderr : undefined;
    // For a device that is opened to write, the picture gives a file without a name.
    return Object.assign(super.open(path, { write: true }), {
      readSync: (buffer: Uint8Array) => stream === "stdin" ? stdin.readSync(buffer) : null,
      writeSync: (bytes: Uint8Array) => output?.writeSync(bytes) ?? bytes.length,
      seekSync(): never {
        throw systemError("EINVAL");
      },
    });
  }
}
