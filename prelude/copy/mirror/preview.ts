// The lines of a mirror in a dry run or under `verbose`: rsync's command, what is deleted, and what is copied.

import { act, join, type Line, type Place, shownPath, spell, type Word } from "../../../disk/mod.ts";
import { presentScope } from "../../../host/mod.ts";
import { declinedPaths, makingParents } from "../command.ts";
import type { SourceTree } from "../source_tree.ts";
import { allOf, type Extra, type MirrorJob, type Paths, type Plan } from "./plan.ts";
import type { Announce } from "./updater.ts";

/** Without `verbose`, a list is cut to this many lines. */
const MOST_DELETIONS = 100, MOST_COPIES = 20;
const NEW_LINE = "\n# ";

/** Says what one mirror does. */
export class Preview {
  readonly #job: MirrorJob;
  readonly #source: SourceTree;
  readonly #isWhole = presentScope()?.verbose === true;
  #copies = 0;

  constructor(job: MirrorJob, source: SourceTree) {
    this.#job = job;
    this.#source = source;
  }

  /** The command and the deletions. There is no plan if a dry run has taken the mirror on trust. */
  heading(plan: Plan | undefined): Word[] {
    const comments = !plan ? this.#unknown() : plan.changes.length > 0 ? this.#deletions(plan) : ["nothing differs"];
    const rsync = spell(this.#command());
    return [{ syntax: [rsync, ...comments].join(NEW_LINE) }];
  }

  /** Makes each of the first changes an action of its own, so that a file that is replaced shows its diff. */
  readonly announce: Announce = (change, work) => {
    const { kind, old, differs } = change;
    if (differs === "status" || (++this.#copies > MOST_COPIES && !this.#isWhole)) return work();
    const verb = differs === "mode" ? "set the mode of" : old === kind ? "update" : "add";
    const command = (): Line => [{ syntax: `# ${verb} ${this.#shown(change, kind === "folder")}` }];
    const writes = verb === "update" && kind === "file" ? "replace" : undefined;
    return act({ command, source: this.#job.source, target: this.#placeOf(change), leaves: "anything", writes }, work);
  };

  /** What follows the changes that were named. */
  ending(): Word[] {
    const more = this.#isWhole ? 0 : this.#copies - MOST_COPIES;
    return more > 0 ? [{ syntax: `# and ${counted(more)} more to copy, which verbose names` }] : [];
  }

  #command(): Word[] {
    const { source, destination, deletes, compare } = this.#job;
    const flags = [...deletes ? ["--delete"] : [], ...compare === "content" ? ["--checksum"] : []];
    const excluded = declinedPaths(this.#job).map((path) => `--exclude=/${literal(path)}`);
    const folders = [join(local(source), ""), local(destination)];
    return [...makingParents(this.#job), "rsync", "-a", ...flags, ...excluded, ...folders];
  }

  #unknown(): string[] {
    const { deletes, filter, destination } = this.#job;
    const risk = deletes ? `, and it may delete anything in ${spell([destination])}` : "";
    return [...filter ? ["less what the filter declines"] : [], `what it would copy is unknown${risk}`];
  }

  #deletions({ changes, extras, drafts }: Plan): string[] {
    const displaced = changes.filter(({ kind, old }) => old !== undefined && old !== kind);
    const gone = [...extras, ...drafts].flatMap(allOf);
    const total = gone.length + displaced.length;
    const named = this.#isWhole || total <= MOST_DELETIONS
      ? gone.map((extra) => `delete ${this.#shown(extra, extra.isFolder)}`)
      : [...extras, ...drafts].flatMap((extra) => this.#byFolder(extra));
    const lines = [
      ...named,
      ...displaced.map((change) => `delete ${this.#shown(change, change.old === "folder")}, for a ${change.kind}`),
    ];
    if (this.#isWhole || lines.length <= MOST_DELETIONS) return lines;
    return [...lines.slice(0, MOST_DELETIONS), `and more: ${counted(total)} to delete in all, which verbose names`];
  }

  /** One line for each folder that goes whole. */
  #byFolder(extra: Extra): string[] {
    if (extra.stays) return extra.inner.flatMap((entry) => this.#byFolder(entry));
    const inner = allOf(extra).length - 1;
    const content = inner > 0 ? ` and the ${inner === 1 ? "entry" : `${counted(inner)} entries`} in it` : "";
    return [`delete ${this.#shown(extra, extra.isFolder)}${content}`];
  }

  #placeOf({ from }: Paths): Place {
    return this.#job.destination.at(this.#source.counterpart(from));
  }

  #shown(paths: Paths, isFolder: boolean): string {
    const path = shownPath(this.#placeOf(paths));
    return spell([isFolder ? join(path, "") : path]);
  }
}

function counted(count: number): string {
  return count.toLocaleString("en-US");
}

/** rsync takes a colon in the first name for the end of a host's. */
function local(place: Place): string {
  const path = shownPath(place);
  return /^[^/]*:/.test(path) ? `./${path}` : path;
}

/** In a pattern of rsync's a backslash escapes, but only if the pattern has a wildcard. */
function literal(path: string): string {
  return /[*?[]/.test(path) ? path.replace(/[*?[\\]/g, "\\$&") : path;
}
