// A dry run: a picture, the lines that say what is done to it, and the rules for what cannot be known.

import {
  causeOf,
  codeOf,
  DryRunStopped,
  ifPresent,
  type PermissionKind,
  presentScope,
  tell,
  TooLargeToHold,
  tried,
} from "../../host/mod.ts";
import type { DiskReader } from "../disk.ts";
import { isSeparator, parentOf } from "../path.ts";
import { assume, assumeFolders, doubtAfter, doubtAt, type Outcome } from "../picture/assume.ts";
import { TOO_LARGE } from "../picture/content.ts";
import { differsAt } from "../picture/differences.ts";
import { systemError } from "../picture/errors.ts";
import { type Ground, Picture } from "../picture/picture.ts";
import { isInTemporary } from "../picture/temporaries.ts";
import type { Tree } from "../picture/tree.ts";
import type { Place } from "../place.ts";
import { beforeAssuming } from "../present.ts";
import { type Action, prepareLine } from "./action.ts";
import { Diffs } from "./diffs.ts";
import { NeededPermissions } from "./needed_permissions.ts";

/** How one action went. */
interface Attempt<T> {
  result?: T;
  /** Why its outcome is unknown, if it is. */
  doubt?: string;
  /** A comment for its line. */
  remark?: string;
  /** Whether it wrote more than a dry run holds. */
  overflowed?: boolean;
}

/** A command that a dry run has met. */
export interface NotedCommand {
  /** The program, as `--allow-run` must name it. */
  program: string;
  /** The whole command, as it is printed. */
  line: string;
  isSkipped: boolean;
}

/** One dry run, from the start of the outermost dry scope. */
export class DryRun {
  readonly picture: Picture;
  /** The disk as it is without the run's changes. */
  readonly beneath: DiskReader;
  /** What the real run must be allowed. */
  readonly permissions = new NeededPermissions();
  /** The lines of the commands that were not run, and how often each was met. */
  readonly skippedCommands = new Map<string, number>();
  readonly #tree: Tree;
  readonly #diffs: Diffs;

  constructor(ground: Ground) {
    this.picture = new Picture(ground);
    this.beneath = ground.beneath;
    this.#tree = this.picture.tree;
    this.#diffs = new Diffs(this.picture);
  }

  /** Does the work of `act`. What stays within a temporary is printed only if `verbose`. */
  async act<T>(action: Action, work: () => T | Promise<T>, verbose: boolean): Promise<T | undefined> {
    const { target, source, leaves, writes, moves } = action;
    const [to, from] = [target.path, source?.path];
    const line = prepareLine(action);
    // What an answer does is the doing of the program that it stands in for.
    const isAnswer = presentScope()?.isAnswer === true;
    const isQuiet = isAnswer || (!verbose && this.#staysInTemporary(action));
    if (writes && writes !== "edit" && !action.isFresh) this.prepareWrite(to);
    else if (leaves && leaves !== "nothing" && !action.makesParents) this.#assumeFolderOf(to);
    const watches = writes !== undefined && writes !== "open" && !isQuiet;
    using diff = watches ? this.#diffs.watch(action, verbose) : undefined;

    const known = action.isFresh ? undefined : this.#doubtAbout(action);
    const { result, doubt, remark, overflowed }: Attempt<T> = known
      ? { doubt: known }
      : await this.#attempt(action, work);
    if (doubt || remark) this.#needsOnTrust(action);
    if (doubt && leaves) this.#assume(to, leaves, doubt);
    if (doubt && moves) this.#assume(from!, "nothing", doubt);

    const text = result === false || isAnswer || (isQuiet && !doubt) ? "" : line();
    const cutAt = overflowed ? this.#tree.inodes.lastOverflow : undefined;
    if (text !== "") tell(remark ? `${text} # ${remark}` : diff?.after(text, cutAt) ?? text);
    return result;
  }

  /** Notes that a command has been skipped, after which the picture may lack what that would have made. */
  skip(command: string): void {
    this.#tree.resolver.skipped = command;
  }

  /** Notes a command for the summary, whether or not it is run. */
  noteCommand({ program, line, isSkipped }: NotedCommand): void {
    this.needs("run", program);
    if (isSkipped) this.skippedCommands.set(line, (this.skippedCommands.get(line) ?? 0) + 1);
  }

  /** Notes a permission that the real run needs: for one path, variable, host or program, or without a name for all. */
  needs(kind: PermissionKind, name?: string): void {
    this.permissions.add(kind, name);
  }

  /** Notes the permissions for replacing a file through a draft, which something that is skipped would do. */
  needsToReplace(path: string): void {
    this.permissions.addWrite(path, true);
  }

  /** Notes that a program really runs. */
  noteProgram(): void {
    this.#tree.resolver.programHasRun = true;
  }

  /** Gets a path ready to be written to, where the picture does not know what is there. */
  prepareWrite(path: string): void {
    this.#assumeFolderOf(path);
    const doubt = doubtAt(this.#tree, path, { follow: true });
    if (doubt) this.#assume(path, "file", doubt);
  }

  /** Makes the file at a path unknown, since something that is skipped would write it. Throws if that could not. */
  writeUnknown(path: string, skipped: string, waysOn?: string): void {
    this.permissions.addWrite(path, false);
    this.prepareWrite(path);
    const { node } = this.#tree.resolver.entryAt(path, true);
    if (node?.kind === "folder" || isSeparator(path.at(-1))) throw systemError("EISDIR");
    this.#assume(path, "file", doubtAfter(skipped, waysOn));
  }

  /** Whether a folder that could not be entered may be there in the real run. If so, it is taken to be. */
  assumesFolder(path: string, error: unknown): boolean {
    if (error instanceof DryRunStopped) return true;
    if (!this.#tree.resolver.skipped || !(error instanceof Deno.errors.NotFound)) return false;
    assumeFolders(this.#tree, path);
    return true;
  }

  /** Whether a write to a path stays within a scoped temporary. */
  isTemporary(path: string): boolean {
    return isInTemporary(this.#tree, path, true);
  }

  /** Whether a program would find something else at a path, or beneath it, than the picture shows. */
  differsAt(path: string): boolean {
    return differsAt(this.#tree, path);
  }

  /** Notes what an action would have asked of the disk, had it been carried out to its end. */
  #needsOnTrust({ target: { path }, source, leaves, writes, moves }: Action): void {
    const { permissions } = this;
    const isLink = leaves === "anything" && !source;
    if (isLink) return permissions.addBoth();
    if (source) permissions.add("read", source.path);
    if (moves) permissions.add("write", source!.path);
    if (writes || source) permissions.addWrite(path, writes !== "append");
    else permissions.addBoth(path);
  }

  #assume(path: string, outcome: Outcome, doubt: string): void {
    beforeAssuming(path, outcome);
    assume(this.#tree, path, outcome, doubt);
  }

  #assumeFolderOf(path: string): void {
    if (this.#tree.resolver.skipped) tried(() => assumeFolders(this.#tree, parentOf(path)));
  }

  #staysInTemporary(action: Action): boolean {
    const { target, source, moves } = action;
    const follow = followsLinks(action);
    const isPlain = ({ path }: Place): boolean => !doubtAt(this.#tree, path, { follow, content: true });
    return [target, ...moves ? [source!] : []].every(({ path }) => isInTemporary(this.#tree, path, follow)) &&
      isPlain(target) && (!source || isPlain(source));
  }

  /** Why an action cannot even be tried. Trying would ask for a permission, or fail for want of knowledge. */
  #doubtAbout(action: Action): string | undefined {
    const { target, source, writes } = action;
    const { skipped } = this.#tree.resolver;
    const follow = followsLinks(action);
    const doubt = (source && doubtAt(this.#tree, source.path, { follow })) ??
      doubtAt(this.#tree, target.path, { follow, content: writes === "edit" });
    if (doubt || !skipped || writes !== "edit") return doubt;
    return ifPresent(() => this.picture.stat(target.path)) ? undefined : doubtAfter(skipped);
  }

  async #attempt<T>({ writes, moves }: Action, work: () => T | Promise<T>): Promise<Attempt<T>> {
    try {
      return { result: await work() };
    } catch (error) {
      if (error instanceof TooLargeToHold) return { doubt: TOO_LARGE, overflowed: true };
      // Any other failure of a write may be that of a read in its source.
      if (writes) throw error;
      if (error instanceof DryRunStopped) return { doubt: `it depends on what is unknown: ${causeOf(error)}` };
      if (error instanceof Deno.errors.NotCapable) return { doubt: `the script may not look: ${causeOf(error)}` };
      const { skipped } = this.#tree.resolver;
      if (skipped && error instanceof Deno.errors.NotFound) return { doubt: doubtAfter(skipped) };
      const isInTheWay = ["EEXIST", "ENOTEMPTY"].includes(codeOf(error)!) ||
        (moves && error instanceof Deno.errors.IsADirectory);
      if (!skipped || !isInTheWay) throw error;
      return { remark: "fails unless a skipped command has cleared the way" };
    }
  }
}

/** Whether an action changes what a link at its target leads to, and not the link. */
function followsLinks({ leaves }: Action): boolean {
  return leaves !== "nothing" && leaves !== "anything";
}
