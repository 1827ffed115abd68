// Runs a mirror, as two actions: it compares and says what it will delete, and then makes the changes.

import { act, disk, isBeneath, listFolder, statusIfAny, trimEnd } from "../../../disk/mod.ts";
import { quote } from "../../../host/mod.ts";
import { checkNotWithin, relationTo, statusOfSource } from "../checks.ts";
import { SourceTree } from "../source_tree.ts";
import type { Mirrored } from "./mirrored.ts";
import { allOf, isDraft, type MirrorJob, type Paths, type Plan } from "./plan.ts";
import { Planner } from "./planner.ts";
import { Preview } from "./preview.ts";
import { Updater } from "./updater.ts";

/** Does the work of `mirror`. */
export async function runMirror(job: MirrorJob): Promise<Mirrored> {
  const source = new SourceTree(job);
  const preview = new Preview(job, source);
  const action = { source: job.source, target: job.destination, leaves: "folder", makesParents: true } as const;
  // For all that a dry run knows then, the folder has changed.
  const onTrust = { copied: [job.destination.given], removed: [] };

  let plan: Plan | undefined;
  await act({ ...action, command: () => () => preview.heading(plan) }, async () => plan = await planOf(job, source));
  if (!plan) return onTrust;
  const { changes, lastChanges, extras, drafts } = plan;
  const updater = new Updater(job, source, preview.announce);
  await act({ ...action, command: () => () => preview.ending() }, () => updater.carryOut(plan!));

  const copied = [...changes, ...lastChanges].filter(({ from, differs }) =>
    differs !== "status" && from !== source.root
  );
  const given = ({ from }: Paths): string => source.counterpart(from);
  return { copied: copied.map(given), removed: [...extras, ...drafts].flatMap(allOf).map(given) };
}

/** Makes the plan, and refuses one that must not be begun. */
async function planOf(job: MirrorJob, source: SourceTree): Promise<Plan> {
  const status = statusOfSource(job, "stat");
  if (!status.isDirectory) throw new Deno.errors.NotADirectory("the source is not a directory: cp copies a file");
  const old = statusIfAny(trimEnd(job.to)) ?? statusIfAny(trimEnd(job.to), { follow: false });
  if (old && !old.isDirectory) throw new Deno.errors.NotADirectory("the destination is not a directory");
  checkNotWithin(job);
  if (old && (relationTo(job.to, job.from) || isBeneath(job.from, job.to))) {
    throw new Error("the source lies inside the destination");
  }

  const plan = await new Planner(job, source).plan(status, old);
  if (plan.extras.length > 0 && listFolder(job.from).entries.every(({ name }) => isDraft(name))) {
    throw new Error("the source is empty, as a disk is that is not mounted, so nothing is deleted: emptyDir does that");
  }
  const link = [...plan.changes, ...plan.lastChanges].find(({ kind }) => kind === "link");
  if (link && !mayMakeLinks()) {
    const needs = "which Deno makes only under --allow-read and --allow-write with no list";
    throw new Deno.errors.NotCapable(`${quote(source.given(link.from))} is a link, ${needs}; nothing was changed`);
  }
  return plan;
}

/** Asks by making a link at no path, since Deno checks the permission first. A dry run needs none. */
function mayMakeLinks(): boolean {
  try {
    disk().symlink("", "");
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) return false;
  }
  return true;
}
