// The one traversal under every walk. A route says what to show and where to go.

import { explain, failure, isMissing, quote } from "../../host/errors.ts";
import { join, type PathLike } from "../../host/path.ts";
import { warn } from "../../host/tell.ts";
import { checkFunction, checkOptions, isThenable } from "../../shell/checks.ts";
import { Cursor, END, later, type Move } from "../../shell/cursor.ts";
import { compare } from "../../shell/order.ts";
import { manyStepsTaken, sliceIsOver, turn } from "../../shell/pace.ts";
import { identityOf, statusIfAny } from "../files/questions.ts";
import { BAD_NAME, listFolder, type Listing } from "./listing.ts";

/** Options of every walk. */
export interface WalkOptions {
  /** Enters links to folders too, except one that leads back into a folder that holds it. */
  followSymlinks?: boolean;
  /** Hears of an unreadable subdirectory or a name that is not UTF-8, in place of a warning. Throwing ends the walk. */
  onError?: (error: Error, path: string) => unknown;
  /** Gives each folder's entries in the order of their names, by code point, and not in the system's order. */
  sorted?: boolean;
}

/** Options of `glob`. */
export interface GlobOptions extends WalkOptions {
  /** The folder that relative globs start from, and that then begins each result. Default: the working directory. */
  root?: PathLike;
  /** Globs, from the same folder, for what to leave out. A folder that is left out is never read. */
  exclude?: string | readonly string[];
  /** Lets wildcards match names that start with a dot. */
  dot?: boolean;
}

/** The names in `WalkOptions`. */
export const WALK_OPTIONS: readonly string[] = ["followSymlinks", "onError", "sorted"];

/** Refuses wrong options. `known` lists every option that `who` has. */
export function checkWalkOptions(who: string, options: WalkOptions, known: readonly string[] = WALK_OPTIONS): void {
  checkOptions(who, options, known);
  if (options.onError !== undefined) checkFunction(`The onError of ${who}`, options.onError);
}

/** What a walk does within one folder. */
export interface Route {
  /** Lists the folder, if not all of it is needed. */
  list?(dir: string): Listing;
  /** Whether to give an entry's path. */
  shows(entry: Deno.DirEntry, path: string): boolean;
  /** Whether to enter a link to a folder even without `followSymlinks`. */
  crosses?(entry: Deno.DirEntry): boolean;
  /** The route within a subdirectory, if that is to be entered. It is asked after the directory has been given. */
  into(entry: Deno.DirEntry, path: string): Route | undefined | PromiseLike<Route | undefined>;
}

interface Frame {
  prefix: string;
  entries: Deno.DirEntry[];
  index: number;
  route: Route;
  identity: string | undefined;
}

class Walker {
  readonly #options: WalkOptions;
  readonly #frames: Frame[] = [];
  readonly #problems: { error: Error; path: string }[] = [];
  #root?: { dir: string; route: Route };
  /** The entry that was passed last, if it may be a folder to enter. */
  #passed?: Deno.DirEntry;

  constructor(dir: string, route: Route, options: WalkOptions) {
    this.#root = { dir, route };
    this.#options = options;
  }

  next(): Move<string> {
    if (this.#root) this.#enterRoot(this.#root);
    for (;;) {
      const pause = this.#problems.length > 0 ? this.#report() : this.#passed ? this.#descend(this.#passed) : undefined;
      if (pause) return later(pause);
      if (this.#problems.length > 0) continue;
      if (manyStepsTaken()) return later(turn());
      const frame = this.#frames[this.#frames.length - 1];
      if (!frame) return END;
      const entry = frame.entries[frame.index++];
      if (!entry) {
        this.#frames.pop();
        continue;
      }
      if (entry.isDirectory || entry.isSymlink) this.#passed = entry;
      const path = frame.prefix + entry.name;
      if (frame.route.shows(entry, path)) return path;
    }
  }

  #enterRoot({ dir, route }: { dir: string; route: Route }): void {
    this.#root = undefined;
    try {
      this.#enter(dir, route);
    } catch (error) {
      throw explain(error, `list ${quote(dir || ".")}`);
    }
  }

  #descend(entry: Deno.DirEntry): PromiseLike<unknown> | undefined {
    if (sliceIsOver()) return turn();
    this.#passed = undefined;
    const { prefix, route } = this.#frames.at(-1)!;
    const path = prefix + entry.name;
    if (entry.isSymlink) {
      const wanted = this.#options.followSymlinks || route.crosses?.(entry);
      if (!wanted || !this.#guarded(path, () => statusIfAny(path)?.isDirectory)) return undefined;
    }
    const enter = (inner: Route | undefined): void => inner && this.#guarded(path, () => this.#enter(path, inner));
    const inner = route.into(entry, path);
    return isThenable(inner) ? inner.then(enter) : void enter(inner);
  }

  /** The empty string is the working directory, whose entries then have no prefix. */
  #enter(dir: string, route: Route): void {
    const name = dir || ".";
    const identity = this.#options.followSymlinks ? identityOf(name, Deno.statSync(name)) : undefined;
    if (identity && !/(^|\/)\.\.?$/.test(name) && this.#frames.some((frame) => frame.identity === identity)) return;
    const { entries, unusable } = route.list ? route.list(name) : listFolder(name);
    if (this.#options.sorted) entries.sort((a, b) => compare("A walk", a.name, b.name));
    for (const path of unusable.map((bad) => join(dir, bad))) {
      this.#problems.push({ path, error: failure(`use ${quote(path)}`, BAD_NAME, Deno.errors.InvalidData) });
    }
    this.#frames.push({ prefix: join(dir, ""), entries, index: 0, route, identity });
  }

  /** Runs a step whose failure the walk survives. What has vanished since it was listed is no failure at all. */
  #guarded<T>(path: string, step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!isMissing(error)) this.#problems.push({ path, error: explain(error, `list ${quote(path)}`) as Error });
    }
  }

  #report(): PromiseLike<unknown> | undefined {
    const { error, path } = this.#problems.shift()!;
    const result = this.#options.onError ? this.#options.onError(error, path) : warn(`${error.message}; skipped`);
    return isThenable(result) ? result : undefined;
  }
}

/** Walks from `dir`, parents first. `pure` says that the route runs none of the user's code. */
export function walk(dir: string, route: Route, options: WalkOptions, pure: boolean): Cursor<string> {
  const walker = new Walker(dir, route, options);
  return new Cursor<string>({ pure: pure && !options.onError, next: () => walker.next() });
}
