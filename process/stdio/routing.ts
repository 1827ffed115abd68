// Connects each output to all who want it: directly where Deno allows, and else through the script.

import { takesDescriptors } from "../../host/deno/numbered_output.ts";
import type { Plan } from "../plan/plan.ts";
import { demandsOf, filesOf, isRelayed, type OutputDemand } from "./demands.ts";
import { JoinedStderr } from "./joined_stderr.ts";
import { OutputFile } from "./output_file.ts";
import { screenTap } from "./screen_tap.ts";
import type { OutputWiring, Wants, Wiring } from "./wiring.ts";

function outputWiringOf(demand: OutputDemand, files: ReadonlyMap<string, OutputFile>): OutputWiring {
  const { job: { settings: { prefix } }, channel, targets, taker, taps, keepTail } = demand;
  if (!isRelayed(demand)) {
    const [target] = targets;
    if (target === undefined) return { stdio: "null" };
    if (typeof target === "object") {
      const { descriptor } = files.get(target.key)!;
      if (descriptor !== undefined) return { stdio: descriptor };
    } else if (!prefix && (target === channel || takesDescriptors())) {
      return { stdio: target === channel ? "inherit" : target === "stdout" ? 1 : 2, screen: target };
    }
  }
  const writers = targets.map((target) =>
    typeof target === "object" ? files.get(target.key)! : screenTap(Deno[target], prefix)
  );
  return { stdio: "piped", taker, taps: [...new Set(writers), ...taps], keepTail };
}

/** Opens each file that the demands name, once. */
async function openFiles(demands: readonly OutputDemand[]): Promise<Map<string, OutputFile>> {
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
  const joinedStderr = isJoined && taker === "stream" ? new JoinedStderr() : undefined;
  const joiner = Array.isArray(taker) ? { write: (chunk: Uint8Array) => void taker.push(chunk.slice()) } : joinedStderr;
  const stages = demandsOf(plan, wants, joiner);
  const demands = stages.flatMap(({ stdout, stderr }) => [stdout, stderr]);

  const connect = (files: ReadonlyMap<string, OutputFile>): Wiring[] =>
    stages.map(({ stdout, stderr }, index) => ({
      stdout: outputWiringOf(stdout, files),
      stderr: outputWiringOf(stderr, files),
      ...index === stages.length - 1 ? { joinedStderr, release: () => files.forEach((file) => file.close()) } : {},
    }));
  return demands.flatMap(filesOf).length > 0 ? openFiles(demands).then(connect) : connect(new Map());
}
