// Works out who wants each output of each stage: the caller, the screen, a file or a tap.

import { standardStreamAt } from "../../io/write/path_writer.ts";
import { type Job, type Plan, stageFileOf } from "../plan/plan.ts";
import type { Tap } from "./flow.ts";
import type { Channel, Destination, Taker, Wants } from "./wiring.ts";

/** One of the script's own outputs, or a file. */
type OutputTarget = Channel | Destination;

/** All that wants one output of one child. */
export interface OutputDemand {
  job: Job;
  channel: Channel;
  targets: OutputTarget[];
  taker?: Taker;
  taps: Tap[];
  keepTail?: boolean;
}

/** The targets of an output that is, or is not, shown. */
function targetsOf(channel: Channel, shown: boolean, ...routes: (string | Destination | undefined)[]): OutputTarget[] {
  const files = routes.filter((route) => typeof route === "object").map((file): OutputTarget => {
    const standard = standardStreamAt(file.place.at(file.path));
    return !standard ? file : standard === Deno.stdout ? "stdout" : "stderr";
  });
  return [...new Set(shown ? [channel, ...files] : files)];
}

/** What wants the stdout and the stderr of each stage. `joiner` adds to the stdout that the caller takes. */
export function demandsOf({ programs }: Plan, wants: Wants, joiner: Tap | undefined): Record<Channel, OutputDemand>[] {
  const last = programs.at(-1)!;
  const { stdout: route = "inherit" } = last;
  const isShown = route === "tee" || (route === "inherit" && !wants.stdout && !wants.into);
  const final = targetsOf("stdout", isShown, wants.into, route);
  const watching = (): Tap[] => wants.watch ? [wants.watch()] : [];

  const stdoutOf = (job: Job): Omit<OutputDemand, "job" | "channel"> =>
    job === last
      ? { targets: final, taker: wants.stdout, taps: watching() }
      : { targets: targetsOf("stdout", false, stageFileOf(job, last)), taker: "stream", taps: [] };

  function stderrOf({ stderr, settings }: Job): Omit<OutputDemand, "job" | "channel"> {
    const taps = watching();
    if (stderr === "stdout") {
      return { targets: final, taps: joiner ? [...taps, joiner] : taps, keepTail: Boolean(joiner ?? wants.watch) };
    }
    const isQuiet = stderr === undefined && settings.quiet;
    const shown = stderr === "tee" || ((stderr ?? "inherit") === "inherit" && !isQuiet && !wants.stderr);
    const keepTail = Boolean(wants.stderr || wants.watch || isQuiet || stderr === "tee");
    return { targets: targetsOf("stderr", shown, stderr), taker: wants.stderr, taps, keepTail };
  }

  return programs.map((job) => ({
    stdout: { job, channel: "stdout", ...stdoutOf(job) },
    stderr: { job, channel: "stderr", ...stderrOf(job) },
  }));
}

export const filesOf = ({ targets }: OutputDemand): Destination[] =>
  targets.filter((target) => typeof target === "object");

/** Whether the script has to see the output, wherever it goes. */
export function isRelayed({ job, targets, taker, taps, keepTail }: OutputDemand): boolean {
  // A stand-in can write to nothing by itself.
  return targets.length > (job.standIns ? 0 : 1) || taps.length > 0 || Boolean(taker || keepTail);
}
