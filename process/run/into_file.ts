// Sends a command's stdout to a draft, which reaches its file only if the command succeeds.

import { disk, peek, presentDryRun, streamAt, writing } from "../../disk/mod.ts";
import { attempt, blame, inScope, TooLargeToHold } from "../../host/mod.ts";
import { Draft } from "../../io/write/draft.ts";
import { openToWrite, standardStreamAt, writeToPath } from "../../io/write/path_writer.ts";
import { type Cursor, ignore, readerCursor } from "../../shell/mod.ts";
import { dropInput } from "../command/call.ts";
import { checkHarmless } from "../dry/harmless.ts";
import type { PinnedFile } from "../plan/pinned_path.ts";
import { isSkipped, type Plan } from "../plan/plan.ts";
import type { Destination } from "../stdio/wiring.ts";
import { runPlan } from "./run.ts";

const WRITE_THROUGH = "; or use .with({ stdout: { file } }) to write straight to the file";

/** Runs a plan for `.to`. */
export function runInto(plan: Plan, file: PinnedFile): Promise<void> {
  return inScope(plan.scope, () => runThroughDraft(plan, file));
}

async function runThroughDraft(plan: Plan, file: PinnedFile): Promise<void> {
  const { place } = file;
  const run = async (into: Destination): Promise<void> => void await runPlan(plan, { into }, "success");
  if (isSkipped(plan) || standardStreamAt(place)) return await run(file);
  await using target = await openTarget(plan, file).catch(async (error) => {
    await dropInput(plan).catch(ignore);
    throw blame(error, plan.programs[0].site);
  });
  if (!(target instanceof Draft)) return await run({ ...file, opened: { file: target, path: file.path } });
  await run({ ...file, opened: target });
  const action = `write to ${file.name}`;
  if (!file.append) return attempt(action, () => target.commit({ keepHardLinks: true }));
  // The script may have changed its folder while the command ran.
  await writeToPath(
    place.absolute === file.path ? place : place.at(file.path),
    "append",
    () => contentOf(target, action),
    {
      action: { ...writing(place, "append"), command: () => [] },
    },
  );
}

async function openTarget(plan: Plan, { place, path, append }: PinnedFile): Promise<Draft | Deno.FsFile> {
  checkHarmless(plan);
  presentDryRun()?.prepareWrite(path);
  return await openToWrite(place, append && streamAt(path) !== undefined ? "append" : "replace", WRITE_THROUGH);
}

function contentOf({ path }: Draft, action: string): Cursor<Uint8Array> {
  // A dry run does not know the size of a draft that has outgrown it.
  if (presentDryRun() && peek(path, (disk) => disk.stat(path).size) === undefined) throw new TooLargeToHold();
  return readerCursor(attempt(action, () => disk().open(path)).readable.getReader());
}
