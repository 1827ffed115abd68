// Unpacks entries into a new, hidden folder, and holds the rules that keep an archive from reaching outside.
//
// Symbolic links are made last, so there is none to write through, even where two spellings name one file.

import { disk, join } from "../../disk/mod.ts";
import { onWindows, quote, tried, writeAllSync } from "../../host/mod.ts";
import { ignoreOverflow } from "../../io/write/handle_writer.ts";
import { manyStepsTaken, turn } from "../../shell/mod.ts";
import { atEntry, checkLimits, type Entry, LONGEST_PATH, unsound } from "./entry.ts";
import { accepts } from "./filter.ts";
import type { Unpacking } from "./jobs.ts";

/** What has been unpacked at a name. */
export interface Staged {
  kind: "file" | "folder" | "link" | "declined";
  /** What a folder holds, by name. */
  children?: Map<string, Staged>;
  /** Of a folder, these are set last. */
  mode?: number;
  mtime?: Date;
  /** The text of a link. */
  target?: string;
}

/** Set-id bits are left out. */
const KEPT_BITS = 0o1777;
const SET_GROUP_ID = 0o2000;
const [FILE, DECLINED]: Staged[] = [{ kind: "file" }, { kind: "declined" }];
const LINKS_NEED = "it is a symbolic link, which Deno makes only under --allow-read and --allow-write with no list";

/** The names in a path of the archive. As for tar, a `.` counts among those that `strip` drops. */
function namesIn(path: string, what: string): string[] {
  if (path.length > LONGEST_PATH) throw unsound(`${what} is too long`);
  if (path.includes("\0")) throw unsound(`${what} holds a NUL`);
  const names = path.split(onWindows ? /[/\\]/ : "/").filter((name) => name !== "");
  if (names.includes("..")) throw unsound(`${what} holds "..", which could lead outside the folder`);
  if (onWindows && path.includes(":")) throw unsound(`${what} holds a colon, which Windows does not allow`);
  return names;
}

/** The entries of an archive, as far as they have been read. */
export class Staging {
  readonly path: string;
  readonly root: Staged = { kind: "folder", children: new Map() };
  /** The folders that their owner may not write to or enter, parents first. They get that mode last. */
  readonly locked: { name: string; mode: number }[] = [];
  readonly #job: Unpacking;
  /** The mode of a new folder, which shows the umask, and whether the group is inherited. */
  readonly #usualMode: number;
  #entries = 0;
  #impliedFolders = 0;
  #bytes = 0;
  #hasStrippedFile = false;

  constructor(job: Unpacking, path: string) {
    this.#job = job;
    this.path = path;
    disk().mkdir(path);
    this.#usualMode = disk().stat(path).mode ?? 0o777;
  }

  /** Unpacks an entry, unless it is stripped or declined. Of two with one name, the later stays. */
  async add(entry: Entry): Promise<void> {
    checkLimits(++this.#entries + this.#impliedFolders, this.#bytes += entry.size, this.#job.maxBytes);
    try {
      await this.#add(entry);
    } catch (error) {
      throw atEntry(error, this.#job.action, entry.name);
    }
  }

  /** Makes the links, and gives the folders their modes and times. */
  async finish(): Promise<void> {
    const { strip } = this.#job;
    if (this.#hasStrippedFile && this.root.children!.size === 0) {
      throw new RangeError(`with { strip: ${strip} }, nothing is left of its names`);
    }
    const folders: [string, Staged][] = [["", this.root]];
    for (const [parent, { children }] of folders) {
      for (const [last, staged] of children!) {
        if (staged.kind === "folder") folders.push([join(parent, last), staged]);
        else if (staged.kind === "link") this.#makeLink(join(parent, last), staged.target!);
        if (manyStepsTaken()) await turn();
      }
    }
    for (const [name, staged] of folders) {
      if (name !== "") this.#setStatus(join(this.path, name), staged, name);
      if (manyStepsTaken()) await turn();
    }
  }

  /** Gives a folder its time, and as much of its mode as still lets it be moved. */
  #setStatus(path: string, { mode, mtime }: Staged, name: string): void {
    if (mtime) disk().utime(path, mtime, mtime);
    if (mode === undefined || onWindows) return;
    const wanted = mode & KEPT_BITS | this.#usualMode & SET_GROUP_ID;
    if ((wanted | 0o700) !== (this.#usualMode & 0o7777)) tried(() => disk().chmod(path, wanted | 0o700));
    if ((wanted & 0o700) !== 0o700) this.locked.push({ name, mode: wanted });
  }

  async #add(entry: Entry): Promise<void> {
    const { kind, mode, obstacle } = entry;
    const mtime = Number.isFinite(entry.mtime?.getTime()) ? entry.mtime : undefined;
    const whole = namesIn(entry.name, "its name");
    const names = this.#stripped(whole);
    if (names.length === 0) {
      if (kind === "folder") return void (this.#job.strip === 0 && Object.assign(this.root, { mode, mtime }));
      if (this.#job.strip === 0) throw unsound("it has no name");
      this.#hasStrippedFile = true;
      return;
    }
    const siblings = await this.#siblingsOf(names, whole);
    if (!siblings) return;
    const [last, path] = [names.at(-1)!, join(this.path, names.join("/"))];
    const old = siblings.get(last);
    if (old === DECLINED) return;
    if (!old && this.#job.filter && !await this.#isWanted(names, names.length, whole)) {
      return void siblings.set(last, DECLINED);
    }
    if (obstacle) throw new Deno.errors.NotSupported(obstacle);
    if (kind === "link" && (!entry.target || entry.target.length > LONGEST_PATH)) {
      throw unsound("it is a link whose target is empty or too long");
    }
    if (old?.kind === "folder" && kind === "folder") return void Object.assign(old, { mode, mtime });
    if (old?.kind === "folder" || (old?.kind === "link" && kind === "folder")) {
      const other = old.kind === "link" || kind === "link" ? "link, beyond which nothing may lie" : "file";
      throw unsound(`the archive has it both as a folder and as a ${other}`);
    }

    const original = kind === "hard link" ? this.#originalOf(entry.target!) : undefined;
    if (original?.path === path) return;
    if (old?.kind === "file") disk().remove(path);
    if (kind === "folder") disk().mkdir(path);
    else if (kind === "file") await this.#writeFile(path, entry, mtime);
    else if (original?.staged === FILE) disk().link(original.path, path);
    const made: Staged = kind === "folder"
      ? { kind, children: new Map(), mode, mtime }
      : kind === "link"
      ? { kind, target: entry.target }
      : original?.staged ?? FILE;
    siblings.set(last, made);
  }

  #stripped(names: string[]): string[] {
    return names.slice(this.#job.strip).filter((name) => name !== ".");
  }

  /** What the folder of an entry holds, or nothing if that is declined. Folders with no entry of their own are made. */
  async #siblingsOf(names: string[], whole: string[]): Promise<Map<string, Staged> | undefined> {
    let siblings = this.root.children!;
    for (let depth = 1; depth < names.length; depth++) {
      let folder = siblings.get(names[depth - 1]);
      if (!folder) {
        const isWanted = !this.#job.filter || await this.#isWanted(names, depth, whole);
        if (isWanted) disk().mkdir(join(this.path, names.slice(0, depth).join("/")));
        siblings.set(names[depth - 1], folder = isWanted ? { kind: "folder", children: new Map() } : DECLINED);
        this.#impliedFolders++;
      }
      if (folder === DECLINED) return undefined;
      if (!folder.children) {
        throw unsound(`it lies beyond the ${folder.kind} ${quote(names.slice(0, depth).join("/"))}`);
      }
      siblings = folder.children;
    }
    return siblings;
  }

  /** Asks the filter about the first `depth` names. `whole` has them as the archive spells them. */
  async #isWanted(names: string[], depth: number, whole: string[]): Promise<boolean> {
    if (await accepts("unpack", this.#job.filter!, names.slice(0, depth).join("/"))) return true;
    this.#job.declined.push(whole.slice(0, whole.length - names.length + depth).join("/"));
    return false;
  }

  /** What a hard link shares its content with. That can only be something which this archive has made. */
  #originalOf(target: string): { path: string; staged: Staged } {
    const names = this.#stripped(namesIn(target, "its hard link's target"));
    let staged: Staged | undefined = this.root;
    for (const name of names) if (staged !== DECLINED) staged = staged?.children?.get(name);
    const link = `it is a hard link to ${quote(target)}`;
    if (staged === DECLINED || (names.length === 0 && this.#job.strip > 0)) {
      throw new Error(`${link}, which ${staged === DECLINED ? "the filter" : "strip"} leaves out`);
    }
    if (!staged || staged.children) throw unsound(`${link}, which is not an earlier file of the archive`);
    return { path: join(this.path, names.join("/")), staged };
  }

  async #writeFile(path: string, entry: Entry, mtime: Date | undefined): Promise<void> {
    const mode = entry.mode === undefined ? undefined : entry.mode & KEPT_BITS;
    using file = disk().open(path, { write: true, createNew: true, mode: (mode ?? 0o666) & 0o777 });
    let isTooLarge = false;
    await entry.copyTo((chunk) => {
      try {
        if (!isTooLarge) writeAllSync(file, chunk);
      } catch (error) {
        // A dry run does not know this file then, but goes on to the next.
        ignoreOverflow(error);
        isTooLarge = true;
      }
    });
    if (mtime) file.utimeSync(mtime, mtime);
    // Some file systems have no modes at all.
    if (mode !== undefined && mode & ~(this.#usualMode & 0o777) && !onWindows) tried(() => disk().chmod(path, mode));
  }

  #makeLink(name: string, target: string): void {
    try {
      disk().symlink(target, join(this.path, name));
    } catch (error) {
      const isForbidden = error instanceof Deno.errors.NotCapable;
      throw atEntry(isForbidden ? new Deno.errors.NotCapable(LINKS_NEED) : error, this.#job.action, name);
    }
  }
}
