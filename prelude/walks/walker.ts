// The one traversal under every walk. A route says what to show and where to go.

import {
  BAD_NAME,
  disk,
  identityOf,
  isAboutEntry,
  isStep,
  join,
  listFolder,
  type Listing,
  type Place,
  statusIfAny,
  unambiguous,
} from "../../disk/mod.ts";
import { blame, explain, failure, isMissing, warn } from "../../host/mod.ts";
import { offering } from "../../io/shortcuts.ts";
import {
  compare,
  Cursor,
  END,
  isThenable,
  later,
  manyStepsTaken,
  type Move,
  sliceIsOver,
  turn,
} from "../../shell/mod.ts";
import type { WalkSettings } from "./options.ts";

/** The entry for a name that is taken for a folder's. */
export function folderNamed(name: string): Deno.DirEntry {
  return { name, isFile: false, isDirectory: true, isSymlink: false };
}

/** What a walk does within one folder. */
export interface Route {
  /** Lists the folder, if not all of it is needed. */
  list?(dir: string): Listing;
  /** Whether to give an entry's path. `dir` is its folder as Deno needs it. */
  shows(entry: Deno.DirEntry, dir: string): boolean;
  /** The route within a subdirectory, if that is to be entered. It is asked after the directory has been given. */
  into(entry: Deno.DirEntry, path: string): Route | undefined | PromiseLike<Route | undefined>;
  /** The route within a link or a loop that the walk would not enter by itself. */
  byName?(entry: Deno.DirEntry): Route | undefined;
}

interface Frame {
  /** The folder as Deno needs it. */
  dir: string;
  /** What begins the paths that are given. */
  prefix: string;
  entries: Deno.DirEntry[];
  index: number;
  route: Route;
  identity: string | undefined;
}

class Walker {
  readonly #root: Place;
  readonly #options: WalkSettings;
  readonly #frames: Frame[] = [];
  readonly #problems: { error: Error; path: string }[] = [];
  /** The route within the root, until the walk has begun. */
  #first?: Route;
  /** The innermost folder, while nothing is due but to go on through its entries. */
  #open?: Frame;
  /** The entry that was passed last, if it may be a folder to enter. */
  #passed?: Deno.DirEntry;

  constructor(root: Place, route: Route, options: WalkSettings) {
    this.#root = root;
    this.#first = route;
    this.#options = options;
  }

  /** Whether the path that was given last was listed as a regular file. */
  isRegular(): boolean {
    return this.#open?.entries[this.#open.index - 1]?.isFile === true;
  }

  /** Runs for every entry, and is kept small so that V8 compiles it early. */
  next(): Move<string> {
    for (;;) {
      const frame = this.#open;
      if (frame === undefined || frame.index === frame.entries.length) {
        const move = this.#betweenEntries();
        if (move !== undefined) return move;
        continue;
      }
      if (manyStepsTaken()) return later(turn());
      const entry = frame.entries[frame.index++];
      if (!entry.isFile) {
        this.#open = undefined;
        if (entry.isDirectory || entry.isSymlink) this.#passed = entry;
      }
      if (frame.route.shows(entry, frame.dir)) return frame.prefix + entry.name;
    }
  }

  /** Does one of the things that are due before the next entry, if there is any. */
  #betweenEntries(): Move<string> | undefined {
    this.#open = undefined;
    if (this.#first) this.#enterRoot(this.#first);
    if (this.#problems.length > 0 || this.#passed) {
      const pause = this.#problems.length > 0 ? this.#report() : this.#descend(this.#passed!);
      return pause && later<string, unknown>(pause);
    }
    const frame = this.#frames.at(-1);
    if (!frame) return END;
    if (frame.index < frame.entries.length) this.#open = frame;
    else this.#frames.pop();
  }

  /** The empty path is the working directory, whose entries then have no prefix. */
  #enterRoot(route: Route): void {
    this.#first = undefined;
    const { given } = this.#root;
    const root = this.#root.at(given || ".");
    try {
      const { path } = root;
      this.#enter(path, given, route, this.#identityOf(path));
    } catch (error) {
      throw blame(explain(error, `list ${root}`), this.#options.site);
    }
  }

  #descend(entry: Deno.DirEntry): PromiseLike<unknown> | undefined {
    if (sliceIsOver()) return turn();
    this.#passed = undefined;
    const { dir, prefix, route } = this.#frames.at(-1)!;
    const path = prefix + entry.name;
    const inner = entry.name === ".." ? unambiguous(join(dir, "..")) : join(dir, entry.name);
    const leadsToFolder = (): boolean => !entry.isSymlink || statusIfAny(inner)?.isDirectory === true;
    const enter = (next: Route | undefined): void =>
      next && this.#guarded(path, () => {
        const identity = this.#identityOf(inner);
        const way = identity && !isStep(entry.name) && this.#isWithin(identity) ? route.byName?.(entry) : next;
        if (way) this.#enter(inner, path, way, identity);
      });
    if (entry.isSymlink && !this.#options.followSymlinks) {
      const next = route.byName?.(entry);
      return next && this.#guarded(path, leadsToFolder) ? void enter(next) : undefined;
    }
    if (!this.#guarded(path, leadsToFolder)) return undefined;
    const next = route.into(entry, path);
    return isThenable(next) ? next.then(enter) : void enter(next);
  }

  /** Only a walk that follows links can come to a folder that it is already in. */
  #identityOf(dir: string): string | undefined {
    return this.#options.followSymlinks ? identityOf(dir, disk().stat(dir)) : undefined;
  }

  /** The folders that a glob has left by `..` do not count. */
  #isWithin(identity: string): boolean {
    return this.#frames.findLast((frame) => frame.identity === identity || /(^|\/)\.\.\/$/.test(frame.prefix))
      ?.identity === identity;
  }

  #enter(dir: string, given: string, route: Route, identity: string | undefined): void {
    const { entries, unusable } = route.list ? route.list(dir) : listFolder(dir);
    if (this.#options.sorted) entries.sort((a, b) => compare("A walk", a.name, b.name));
    for (const path of unusable.map((bad) => join(given, bad))) {
      this.#problems.push({ path, error: failure(`use ${this.#root.at(path)}`, BAD_NAME, Deno.errors.InvalidData) });
    }
    this.#frames.push({ dir, prefix: join(given, ""), entries, index: 0, route, identity });
  }

  /** Runs a step that may fail for its own entry. What has vanished since it was listed is no failure at all. */
  #guarded<T>(path: string, step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (isMissing(error)) return undefined;
      const restated = explain(error, `list ${this.#root.at(path)}`) as Error;
      if (!isAboutEntry(error)) throw blame(restated, this.#options.site);
      this.#problems.push({ path, error: restated });
    }
  }

  #report(): PromiseLike<unknown> | undefined {
    const { error, path } = this.#problems.shift()!;
    const { onError, site } = this.#options;
    const result = onError ? onError(blame(error, site), path) : warn(`${error.message}; skipped`);
    return isThenable(result) ? result : undefined;
  }
}

/** Walks from `root`, parents first. `pure` says that the route runs none of the user's code. */
export function walk(root: Place, route: Route, options: WalkSettings, pure: boolean): Cursor<string> {
  const walker = new Walker(root, route, options);
  const offer = offering({ isRegular: () => walker.isRegular() });
  return new Cursor<string>({ pure: pure && !options.onError, offer, next: () => walker.next() });
}
