// Atomic replacement: new content is written beside a file, and takes its place only once it is complete.

import { causeOf, codeOf, explain, failure, ifPresent, quote, tried } from "../host/errors.ts";
import { gate } from "../host/gate/gate.ts";
import { guard } from "../host/gate/guard.ts";
import { absolute, isAbsolute, isSeparator, join, nameOf, onWindows, parentOf } from "../host/path.ts";
import { randomName } from "../temp/create.ts";
import { scoped, type TempPath } from "../temp/scoped.ts";

const MOST_LINKS = 40;
const draftNames = new Set<string>();

/** Whether a name is that of a draft which this script is writing. Walks leave those out. */
export function isDraftName(name: string): boolean {
  return draftNames.size > 0 && draftNames.has(name);
}

/** Reserves a hidden path beside `target`, which `create` fills. Whatever is still there at disposal is removed. */
export function beside<T extends { file?: Deno.FsFile }>(target: string, create: (path: string) => T): T & TempPath {
  const name = `.terrapin-${randomName()}.tmp`;
  const path = join(parentOf(absolute(guard(target, "entry"))), name);
  const temp = scoped(() => ({ ...create(path), path }));
  draftNames.add(name);
  return {
    ...temp,
    [Symbol.dispose](): void {
      draftNames.delete(name);
      temp[Symbol.dispose]();
    },
    [Symbol.asyncDispose](): PromiseLike<void> {
      draftNames.delete(name);
      return temp[Symbol.asyncDispose]();
    },
  };
}

/** Gives `path` the owner and group in `info`, as far as that is allowed, and then the mode. */
export function adoptOwnerAndMode(path: string, { uid, gid, mode }: Deno.FileInfo): void {
  if (onWindows || mode === null) return;
  const sameOwner = tried(() => gate.chownSync(path, uid, gid));
  if (!sameOwner) tried(() => gate.chownSync(path, null, gid));
  // A set-id bit must not pass to another owner. Some file systems have no modes at all.
  tried(() => gate.chmodSync(path, mode & (sameOwner ? 0o7777 : 0o1777)));
}

/** Follows links to the path that a write would reach, which need not exist. */
function realTarget(path: string): { target: string; old?: Deno.FileInfo } {
  for (let links = 0; links <= MOST_LINKS; links++) {
    const old = ifPresent(() => Deno.lstatSync(path));
    if (!old?.isSymlink) return { target: path, old };
    const next = Deno.readLinkSync(path);
    // Deno resolves `..` by spelling before the system sees it, so the link's own folder must be free of links.
    path = isAbsolute(next)
      ? next
      : join(next.includes("..") ? Deno.realPathSync(parentOf(path)) : parentOf(path), next);
  }
  throw new Deno.errors.FilesystemLoop("Too many levels of symbolic links");
}

/** The next content of a regular file. Disposing of it before `commit` leaves the file as it was. */
export class Draft implements AsyncDisposable {
  /** The file to write. */
  readonly file: Deno.FsFile;
  /** Where that file is for now. */
  readonly path: string;
  readonly #temp: TempPath;
  readonly #target: string;
  readonly #old?: Deno.FileInfo;
  readonly #action: string;

  /** `action` is what errors say was being done, `advice` what else to try, and `mode` that of a new file. */
  constructor(path: string, action: string, { advice = "", mode = 0o666 }: { advice?: string; mode?: number } = {}) {
    this.#action = action;
    if (nameOf(path) === "" || isSeparator(path.at(-1))) throw failure(action, "the path names no file");
    try {
      ({ target: this.#target, old: this.#old } = realTarget(absolute(path)));
      const options = { createNew: true, write: true, mode: this.#old ? 0o600 : mode };
      const temp = beside(this.#target, (draft) => ({ file: gate.openSync(draft, options) }));
      [this.#temp, this.file, this.path] = [temp, temp.file, temp.path];
    } catch (error) {
      const needs = error instanceof Deno.errors.NotCapable
        ? "--allow-read and --allow-write for its folder"
        : error instanceof Deno.errors.PermissionDenied && "a folder that can be written";
      const cause = needs ? `it is replaced by a new file beside it, which needs ${needs}${advice}` : undefined;
      throw explain(error, action, cause);
    }
  }

  /** Has `create` make the content at a fresh path. Truncating the open draft would make ext4 flush it on closing. */
  async fill(create: (path: string) => Promise<void>): Promise<void> {
    using fresh = beside(this.path, () => ({}));
    await create(fresh.path);
    gate.removeSync(this.path);
    gate.renameSync(fresh.path, this.path);
  }

  /**
   * Puts the new content in place, with the old file's owner and mode. With `keepHardLinks`, a file that has other
   * names is overwritten instead of replaced, so that all of them see the change.
   */
  commit({ keepHardLinks }: { keepHardLinks: boolean }): void {
    this.file.close();
    if (this.#old) adoptOwnerAndMode(this.path, this.#old);
    if (keepHardLinks && (this.#old?.nlink ?? 1) > 1) return this.#overwrite();
    try {
      gate.renameSync(this.path, this.#target);
    } catch (error) {
      // A file that is a mount point, as containers often have, cannot be renamed over.
      if (codeOf(error) !== "EBUSY") throw explain(error, this.#action);
      this.#overwrite();
    }
  }

  #overwrite(): void {
    try {
      gate.copyFileSync(this.path, this.#target);
    } catch (error) {
      throw explain(error, this.#action, `${causeOf(error)}; the new content is in ${quote(this.#temp.keep())}`);
    }
  }

  /** Removes the draft, unless it has become the file. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.#temp[Symbol.asyncDispose]();
  }
}
