// Sends a command's stdout to a draft, which reaches its file only if the command succeeds.

import { sparesWrite, streamAt } from "../disk/mod.ts";
import { attempt, blame, inScope } from "../host/mod.ts";
import { openToWrite, standardStreamAt, writeToPath } from "../io/path_writer.ts";
import { ignore, readerCursor } from "../shell/mod.ts";
import { dropInput, type FileSpot, isSkipped, type Plan } from "./job.ts";
import { runPlan } from "./run.ts";
import type { Destination } from "./wiring.ts";

const WRITE_THROUGH = "; or use .with({ stdout: { file } }) to write straight to the file";

/** Runs a plan for `.to`. */
export async function runInto(plan: Plan, spot: FileSpot): Promise<void> {
  const { place } = spot;
  const run = async (into: Destination): Promise<void> => void await runPlan(plan, { into }, "success");
  const isSpared = isSkipped(plan) || inScope(plan.dryScope, () => sparesWrite(spot.path));
  if (isSpared || standardStreamAt(place)) return await run(spot);
  const how = spot.append && streamAt(spot.path) !== undefined ? "append" : "replace";
  await using target = await openToWrite(place, how, WRITE_THROUGH).catch(async (error) => {
    await dropInput(plan).catch(ignore);
    throw blame(error, plan.programs[0].site);
  });
  if (target instanceof Deno.FsFile) return await run({ ...spot, opened: { file: target, path: spot.path } });
  await run({ ...spot, append: false, opened: target });
  const action = `write to ${spot.name}`;
  if (!spot.append) return attempt(action, () => target.commit({ keepHardLinks: true }));
  // The script may have changed its folder while the command ran.
  await writeToPath(place.absolute === spot.path ? place : place.at(spot.path), "append", () => {
    return readerCursor(attempt(action, () => Deno.openSync(target.path)).readable.getReader());
  });
}
