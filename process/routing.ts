// Works out where each output of each child goes: there directly where Deno allows, and else through the script.

import { sparesWrite, takesDescriptors } from "../disk/mod.ts";
import { standardStreamAt } from "../io/path_writer.ts";
import { reportPlan, stageFileOf } from "./dry_run.ts";
import type { Job, Plan } from "./job.ts";
import { OutputFile, screenTap, SideStream } from "./taps.ts";
import type { Channel, Destination, Outlet, Taker, Tap, Wants, Wiring } from "./wiring.ts";

/** One of the script's own outputs, or a file. */
type Target = Channel | Destination;

/** All that wants one output of one child. */
interface Demand {
  job: Job;
  channel: Channel;
  targets: Target[];
  taker?: Taker;
  taps: Tap[];
  keepTail?: boolean;
}

/** The targets of an output that is, or is not, shown. */
function targetsOf(channel: Channel, shown: boolean, ...routes: (string | Destination | undefined)[]): Target[] {
  const files = routes.filter((route) => typeof route === "object").map((file): Target => {
    const standard = standardStreamAt(file.place.at(file.path));
    return !standard ? file : standard === Deno.stdout ? "stdout" : "stderr";
  });
  return [...new Set(shown ? [channel, ...files] : files)];
}

/** What wants the stdout and the stderr of each stage. `joiner` adds to the stdout that the caller takes. */
function demandsOf({ programs }: Plan, wants: Wants, joiner: Tap | undefined): Record<Channel, Demand>[] {
  const last = programs.at(-1)!;
  const { stdout: route = "inherit" } = last;
  const isShown = route === "tee" || (route === "inherit" && !wants.stdout && !wants.into);
  const final = targetsOf("stdout", isShown, wants.into, route);
  const watching = (): Tap[] => wants.watch ? [wants.watch()] : [];

  const stdoutOf = (job: Job): Omit<Demand, "job" | "channel"> =>
    job === last
      ? { targets: final, taker: wants.stdout, taps: watching() }
      : { targets: targetsOf("stdout", false, stageFileOf(job, last)), taker: "stream", taps: [] };

  function stderrOf({ stderr, settings }: Job): Omit<Demand, "job" | "channel"> {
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

const filesOf = ({ targets }: Demand): Destination[] => targets.filter((target) => typeof target === "object");

/** Whether the script has to see the output, wherever it goes. */
function isRelayed({ targets, taker, taps, keepTail }: Demand): boolean {
  return targets.length > 1 || taps.length > 0 || Boolean(taker || keepTail);
}

function outletOf(demand: Demand, files: ReadonlyMap<string, OutputFile>): Outlet {
  const { job: { settings: { prefix } }, channel, targets, taker, taps, keepTail } = demand;
  if (!isRelayed(demand)) {
    const [target] = targets;
    if (target === undefined) return { stdio: "null" };
    if (typeof target === "object") {
      const { descriptor } = files.get(target.key)!;
      if (descriptor !== undefined) return { stdio: descriptor };
    } else if (!prefix && (target === channel || takesDescriptors())) {
      return { stdio: target === channel ? "inherit" : target === "stdout" ? 1 : 2, onScreen: true };
    }
  }
  const writers = targets.map((target) =>
    typeof target === "object" ? files.get(target.key)! : screenTap(Deno[target], prefix)
  );
  return { stdio: "piped", taker, taps: [...new Set(writers), ...taps], keepTail };
}

/** In a dry run, takes the files that must not change out of the demands, and reports them. */
function spareFiles(plan: Plan, wants: Wants, demands: readonly Demand[]): void {
  const spared = demands.flatMap(filesOf).filter(({ path }) => sparesWrite(path));
  if (spared.length > 0) reportPlan(plan, wants.into, wants.background);
  for (const demand of demands) demand.targets = demand.targets.filter((to) => !spared.includes(to as Destination));
}

/** Opens each file that the demands name, once. */
async function openFiles(demands: readonly Demand[]): Promise<Map<string, OutputFile>> {
  const files = new Map<string, OutputFile>();
  // All who write to one file must share its position, so either every one of them goes there directly or none does.
  const relayed = new Set(demands.filter(isRelayed).flatMap(filesOf).map(({ key }) => key));
  try {
    for (const [key, uses] of Map.groupBy(demands.flatMap(filesOf), ({ key }) => key)) {
      const destination = { ...uses[0], append: uses.every(({ append }) => append) };
      files.set(key, await OutputFile.open(destination, !relayed.has(key)));
    }
    return files;
  } catch (error) {
    files.forEach((file) => file.close());
    throw error;
  }
}

/** Gives the wiring of every stage of a plan. That takes a promise only if there are files to open. */
export function wire(plan: Plan, wants: Wants): Wiring[] | Promise<Wiring[]> {
  const { stdout: taker } = wants;
  const isJoined = plan.programs.some(({ stderr }) => stderr === "stdout");
  const tributary = isJoined && taker === "stream" ? new SideStream() : undefined;
  const joiner = Array.isArray(taker) ? { write: (chunk: Uint8Array) => void taker.push(chunk.slice()) } : tributary;
  const stages = demandsOf(plan, wants, joiner);
  const demands = stages.flatMap(({ stdout, stderr }) => [stdout, stderr]);
  spareFiles(plan, wants, demands);

  const connect = (files: ReadonlyMap<string, OutputFile>): Wiring[] =>
    stages.map(({ stdout, stderr }, index) => ({
      stdout: outletOf(stdout, files),
      stderr: outletOf(stderr, files),
      ...index === stages.length - 1 ? { tributary, release: () => files.forEach((file) => file.close()) } : {},
    }));
  return demands.flatMap(filesOf).length > 0 ? openFiles(demands).then(connect) : connect(new Map());
}
