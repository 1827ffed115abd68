// Compares the source with the destination, and changes neither.

import { disk, inodeOf, join, listFolder, trimEnd } from "../../../disk/mod.ts";
import { manyStepsTaken, turn } from "../../../shell/mod.ts";
import type { SourceTree } from "../source_tree.ts";
import { differenceOf } from "./difference.ts";
import { allOf, type Change, type Extra, isDraft, kindOf, type MirrorJob, type Paths, type Plan } from "./plan.ts";

/** Makes the plan of one mirror. It follows no link beneath the two folders. */
export class Planner {
  readonly #job: MirrorJob;
  readonly #source: SourceTree;
  readonly #plan: Plan = { changes: [], extras: [], lastChanges: [], drafts: [] };

  constructor(job: MirrorJob, source: SourceTree) {
    this.#job = job;
    this.#source = source;
  }

  /** `status` and `old` are those of the two folders. */
  async plan(status: Deno.FileInfo, old: Deno.FileInfo | undefined): Promise<Plan> {
    const source = this.#source;
    const paths = { from: source.root, to: trimEnd(this.#job.to) };
    await this.#folder(paths, status, old).catch((error) => source.fail(error, source.root));
    return source.isComplete ? this.#plan : { ...this.#plan, extras: [], lastChanges: [] };
  }

  async #folder(paths: Paths, status: Deno.FileInfo, old: Deno.FileInfo | undefined): Promise<void> {
    const [source, { changes, extras, lastChanges, drafts }] = [this.#source, this.#plan];
    const names = (await source.namesIn(paths.from)).filter((name) => !isDraft(name));
    const present = old?.isDirectory ? listFolder(paths.to) : { entries: [], unusable: [] };
    if (!source.enter(paths.from, status)) return;
    if (old?.isDirectory) source.noteDestination(paths.to, old);

    const differs = differenceOf(paths, status, old, this.#job.compare);
    const count = (): number => changes.length + extras.length + lastChanges.length + drafts.length;
    changes.push({ ...paths, kind: "folder", old: old && kindOf(old), differs: differs ?? "status" });
    const before = count();
    const unmatched = new Set(present.entries.map(({ name }) => name));
    for (const name of names) {
      if (manyStepsTaken()) await turn();
      const entry = beneath(paths, name);
      const isPresent = unmatched.delete(name);
      if (this.#job.filter && !await source.wants(entry.from)) continue;
      try {
        const pending = this.#entry(entry, isPresent);
        if (pending) await pending;
      } catch (error) {
        source.passOver(error, entry.from);
      }
    }
    await this.#unmatched(paths, [...unmatched, ...present.unusable].sort(), present.unusable);
    source.leave(paths.from, status);
    if (!differs && count() === before) changes.pop();
  }

  /** It gives a promise only for a folder, which keeps the many files quick. */
  #entry(paths: Paths, isPresent: boolean): Promise<void> | undefined {
    const { from, to } = paths;
    const status = disk().lstat(from);
    const old = isPresent ? disk().lstat(to) : undefined;
    if (status.isDirectory) return this.#folder(paths, status, old);
    if (!this.#source.canCopy(from, status)) return;
    const differs = differenceOf(paths, status, old, this.#job.compare);
    if (!differs || (old && status.isSymlink && !this.#source.linkMayReplace(from, to, old))) return;
    const change = { from, to, kind: kindOf(status), old: old && kindOf(old), differs };
    if (old?.isDirectory) return this.#inPlaceOfFolder(change);
    this.#plan.changes.push(change);
  }

  async #inPlaceOfFolder(change: Change): Promise<void> {
    const { deletes, destination } = this.#job;
    const { entries, unusable } = listFolder(change.to);
    if (entries.length + unusable.length === 0) return void this.#plan.changes.push(change);
    const folder = deletes ? await this.#extra(change) : undefined;
    if (!folder || folder.stays) {
      const why = folder ? "holds what the filter declines" : "is not empty, and only { delete: true } replaces it";
      return this.#source.omit(change.from, `a folder is in the way, which ${why}`, destination.given);
    }
    this.#plan.extras.push({ ...folder, stays: true });
    this.#plan.lastChanges.push(change);
  }

  /** Plans for the names in a folder that only the destination has. */
  async #unmatched(folder: Paths, names: string[], unusable: string[]): Promise<void> {
    for (const name of names) {
      const paths = beneath(folder, name);
      try {
        // Only a `mv` makes a folder as its draft, and a mirror leaves that to `delete`.
        if (isDraft(name) && !disk().lstat(paths.to).isDirectory) this.#plan.drafts.push(await this.#extra(paths));
        else if (this.#job.deletes && await this.#source.wants(paths.from)) {
          const extra = unusable.includes(name) ? unusableExtra(paths) : await this.#extra(paths);
          if (allOf(extra).length > 0) this.#plan.extras.push(extra);
        }
      } catch (error) {
        this.#source.passOver(error, paths.from, this.#job.destination.given);
      }
    }
  }

  async #extra({ from, to }: Paths): Promise<Extra> {
    if (manyStepsTaken()) await turn();
    const status = disk().lstat(to);
    const extra: Extra = { from, to, inode: inodeOf(status), isFolder: status.isDirectory, inner: [], stays: false };
    if (!status.isDirectory) return extra;
    this.#source.noteDestination(to, status);
    const { entries, unusable } = listFolder(to);
    for (const name of [...entries.map(({ name }) => name), ...unusable].sort()) {
      const paths = beneath(extra, name);
      if (!isDraft(name) && !await this.#source.wants(paths.from)) extra.stays = true;
      else extra.inner.push(unusable.includes(name) ? unusableExtra(paths) : await this.#extra(paths));
    }
    extra.stays ||= extra.inner.some(({ stays }) => stays);
    return extra;
  }
}

function beneath({ from, to }: Paths, name: string): Paths {
  return { from: join(from, name), to: join(to, name) };
}

function unusableExtra(paths: Paths): Extra {
  return { ...paths, inode: undefined, isFolder: false, inner: [], stays: false };
}
