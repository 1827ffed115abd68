// Carries out the plan of a mirror.

import { BAD_NAME, copyMode, copyTimes, disk, inodeOf, statusIfAny } from "../../../disk/mod.ts";
import { tried, world } from "../../../host/mod.ts";
import { pause, sliceIsOver, turn } from "../../../shell/mod.ts";
import { copyEntry, makeParents, unlocked } from "../entries.ts";
import { Merger } from "../merger.ts";
import type { SourceTree } from "../source_tree.ts";
import { hasModeOf, hasOwnerOf, hasTimeOf, TICK_MS } from "./difference.ts";
import { type Change, type Extra, kindOf, type MirrorJob, type Paths, type Plan } from "./plan.ts";

/** Runs the work for one change, and may print a line for it. */
export type Announce = (change: Change, work: () => void | Promise<void>) => unknown;

const OPEN_TO_OWNER = 0o700;

/** Changes the destination. A file is always replaced by a finished draft, so its other names keep their content. */
export class Updater {
  readonly #job: MirrorJob;
  readonly #source: SourceTree;
  readonly #announce: Announce;
  readonly #merger = new Merger(true);
  /** The folders that have been got ready, each with the status that it is to have in the end. */
  readonly #folders: [Change, Deno.FileInfo][] = [];

  constructor(job: MirrorJob, source: SourceTree, announce: Announce) {
    this.#job = job;
    this.#source = source;
    this.#announce = announce;
  }

  /** Does all that can be done, and then throws if anything could not. */
  async carryOut({ changes, extras, lastChanges, drafts }: Plan): Promise<void> {
    await using _signalsHeld = this.#merger;
    const source = this.#source;
    let outcome = "everything else was copied";
    makeParents(this.#job);
    try {
      for (const draft of drafts) await this.#remove(draft);
      for (const change of changes) await this.#update(change);
      if (source.isComplete) { for (const extra of extras) await this.#remove(extra); }
      else if (this.#job.deletes) outcome += ", and nothing was deleted";
      if (source.isComplete) { for (const change of lastChanges) await this.#update(change); }
    } finally {
      // A folder's time moves with each change in it.
      for (const [change, status] of this.#folders.toReversed()) {
        await this.#inDestination(change, () => matchStatus(change.to, status));
      }
    }
    source.checkComplete(outcome);
  }

  async #update(change: Change): Promise<void> {
    if (sliceIsOver()) await turn();
    try {
      await this.#announce(change, () => change.kind === "folder" ? this.#prepareFolder(change) : this.#copy(change));
    } catch (error) {
      // Without the folder, its entries could land wherever a link in its place leads.
      if (change.kind === "folder") this.#source.fail(error, change.from);
      this.#source.passOver(error, change.from);
    }
  }

  /** Makes a folder, and lets in those whom its source does. Until the end, its owner may write there. */
  #prepareFolder(change: Change): void {
    const { from, to, old } = change;
    const status = disk().stat(from);
    if (old && old !== "folder") disk().remove(to);
    if (old !== "folder") disk().mkdir(to, { mode: OPEN_TO_OWNER });
    else if (from !== this.#source.root && !disk().lstat(to).isDirectory) throw changedMeanwhile();
    this.#folders.push([change, status]);
    tried(() => matchStatus(to, { ...status, mode: status.mode! | OPEN_TO_OWNER, mtime: null }));
  }

  async #copy({ from, to, kind, old, differs }: Change): Promise<void> {
    const status = disk().lstat(from);
    if (kindOf(status) !== kind) throw changedMeanwhile();
    if (differs !== "content") return matchStatus(to, status);
    if (status.isFile) await outlastTick(status);
    await this.#merger.swap(to, async (draft) => {
      await copyEntry(from, draft, status);
      if (status.isFile) matchStatus(draft, status);
      if (old === "folder") disk().remove(to);
    });
  }

  /** Removes exactly what the plan has seen, so that nothing is reached through a link that has come since. */
  async #remove(extra: Extra): Promise<void> {
    const { to, inode, inner, stays } = extra;
    await this.#inDestination(extra, async () => {
      if (inode === undefined) throw new Error(`${BAD_NAME}; rmtree can remove its folder`);
      const status = statusIfAny(to, { follow: false });
      if (!status) return;
      if (inodeOf(status) !== inode || status.isDirectory !== extra.isFolder) throw changedMeanwhile();
      await unlocked(to, inner.length > 0 ? status : undefined, async () => {
        for (const entry of inner) await this.#remove(entry);
      });
      if (!stays) disk().remove(to);
    });
  }

  /** Takes a step that copies nothing. If it fails, the others go on. */
  async #inDestination({ from }: Paths, step: () => void | Promise<void>): Promise<void> {
    if (sliceIsOver()) await turn();
    try {
      await step();
    } catch (error) {
      this.#source.passOver(error, from, this.#job.destination.given);
    }
  }
}

/** Waits until a further write would give a file another time. Else the next run could take its old copy for current. */
async function outlastTick({ mtime }: Deno.FileInfo): Promise<void> {
  const age = world().now() - Number(mtime);
  if (Math.abs(age) < TICK_MS) await pause(TICK_MS - age);
}

function changedMeanwhile(): Error {
  return new Error("it has changed since the two folders were compared");
}

/** Gives a copy the mode and the times of its original, and as far as the user may, its owner and group. */
function matchStatus(path: string, original: Deno.FileInfo): void {
  const { uid, gid } = original;
  const before = original.isDirectory ? disk().stat(path) : disk().lstat(path);
  if (kindOf(before) !== kindOf(original)) throw changedMeanwhile();
  const isHandedOver = !hasOwnerOf(original, before) &&
    (tried(() => disk().chown(path, uid, gid)) || (gid !== before.gid && tried(() => disk().chown(path, null, gid))));
  // A change of owner takes away the set-id bits.
  if (isHandedOver || !hasModeOf(original, before)) copyMode(path, original);
  if (!hasTimeOf(original, before)) copyTimes(path, original);
}
