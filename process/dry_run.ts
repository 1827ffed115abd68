// Spells a command that a dry run skips, as a line for a shell in the script's own working directory.

import { isAbsolute, report, type Word } from "../disk/mod.ts";
import { failure, mask, printable, quoteVisibly } from "../host/mod.ts";
import { shortcutsOf } from "../io/chunks.ts";
import { briefly, type Call, dropInput, type FileSpot, type Job, type Plan, planOf, seenFrom } from "./job.ts";
import { PATH_DELIMITER } from "./options.ts";
import type { Wants } from "./wiring.ts";

/** Input that is longer than this is left out of the line. */
const LONGEST_INPUT = 1000;

const quoted = (word: string): string => quoteVisibly(mask(word), 1);
const redirectTo = ({ append, word }: FileSpot): string => `${append ? ">>" : ">"} ${quoted(word)}`;
const teeTo = ({ append, word }: FileSpot): string => `| tee ${append ? "-a " : ""}${quoted(word)}`;
const spaced = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(" ");

/** The file that gets a copy of what an earlier stage sends on. One that it shares with the last belongs to that. */
export function stageFileOf({ stdout }: Job, last: Job): FileSpot | undefined {
  const isShared = typeof last.stdout === "object" && typeof stdout === "object" && stdout.key === last.stdout.key;
  return typeof stdout === "object" && !isShared ? stdout : undefined;
}

function variablesOf({ env, settings: { clearEnv, extraPath = [] } }: Job): string[] {
  const spelled = new Map([...env].map(([name, value]) => [name, value === undefined ? value : quoted(value)]));
  if (extraPath.length > 0) {
    const entries = extraPath.map((entry) => `${isAbsolute(entry) ? "" : '"$PWD"/'}${quoted(entry)}`);
    const base = env.has("PATH") ? spelled.get("PATH") : '"$PATH"';
    spelled.set("PATH", [...entries, ...base === undefined ? [] : [base]].join(PATH_DELIMITER));
  }
  const all = [...spelled];
  const removals = all.filter(([, value]) => value === undefined).map(([name]) => `-u ${quoted(name)}`);
  const additions = all.filter(([, value]) => value !== undefined).map(([name, value]) => `${quoted(name)}=${value}`);
  if (clearEnv) return ["env -i --", ...additions];
  const isSimple = removals.length === 0 && all.every(([name]) => /^[a-z_]\w*$/i.test(name));
  return isSimple ? additions : ["env", ...removals, "--", ...additions];
}

function commandOf(job: Job): string {
  const { command, args, script, cwd } = job;
  const words = [command, ...script?.args.length === 0 ? args.slice(0, 2) : args];
  const line = spaced(...variablesOf(job), ...words.map(mask).map(quoteVisibly));
  return cwd ? `(cd ${quoted(cwd.word.replace(/^-/, "./-"))} && ${line})` : line;
}

/** The stages of a plan, after those of any command that feeds it, and what the first of them reads. */
function stagesOf({ programs, source }: Plan): { jobs: readonly Job[]; input: Input } {
  const [{ settings, here }] = programs;
  const { call, file } = source ? shortcutsOf(source) : {} as ReturnType<typeof shortcutsOf>;
  if (!call) return { jobs: programs, input: inputOf(settings.stdin, source && (file?.() ?? true), here) };
  const { jobs, input } = stagesOf(planOf(call as Call));
  return { jobs: [...jobs, ...programs], input };
}

interface Input {
  before?: string;
  redirection?: string;
  comment?: string;
}

/** `source` is the path of the file that is read, or else whether the script feeds the command at all. */
function inputOf(stdin: unknown, source: string | true | undefined, here: string | undefined): Input {
  if (typeof source === "string") return { redirection: `< ${quoted(seenFrom(here, source))}` };
  const isLines = Array.isArray(stdin) && stdin.every((line) => typeof line === "string");
  const text = isLines ? stdin.map((line) => `${line}\n`).join("") : stdin;
  if (typeof text === "string" && mask(text).length <= LONGEST_INPUT && !text.includes("\0")) {
    return { before: `printf %s ${quoted(text)} |` };
  }
  return source || typeof text === "string" ? { comment: "# with input from the script" } : {};
}

/** Where a stage's stderr goes, with `joined` for the final stdout. */
function stderrOf({ stderr }: Job, last: Job, joined: string): string {
  if (typeof stderr !== "object") return stderr === "stdout" ? joined : stderr === "null" ? "2> /dev/null" : "";
  return typeof last.stdout === "object" && last.stdout.key === stderr.key ? joined : `2${redirectTo(stderr)}`;
}

/** Prints the line of a plan whose stdout goes to a file, or by some words of the caller's, or as its options say. */
export function reportPlan(plan: Plan, into: FileSpot | readonly Word[] = [], background: boolean = false): void {
  const { jobs, input } = stagesOf(plan);
  const last = jobs.at(-1)!;
  // Where the stages agree, the whole pipeline is redirected, so that a file is truncated only once.
  const agree = jobs.every((job) => stderrOf(job, last, "2>&1") === stderrOf(last, last, "2>&1"));
  const someJoin = jobs.some((job) => stderrOf(job, last, "2>&3") === "2>&3");
  const errors = agree ? stderrOf(last, last, "2>&1") : someJoin && "3>&1";
  const stages = jobs.map((job, index) => {
    const copy = job === last ? undefined : stageFileOf(job, last);
    const stderr = !agree && stderrOf(job, last, "2>&3");
    return spaced(commandOf(job), index === 0 && input.redirection, stderr, copy && teeTo(copy));
  }).join(" | ");
  const body = spaced(input.before, jobs.length > 1 && errors ? `{ ${stages}; }` : stages);

  const { stdout } = last;
  const file = typeof stdout === "object" ? stdout : undefined;
  const given: readonly Word[] = "path" in into ? [{ syntax: redirectTo(into) }] : into;
  const own = file ? redirectTo(file) : stdout === "null" && "> /dev/null";
  const ending = spaced(background && "&", input.comment);
  const parts = given.length === 0
    ? [spaced(body, own, errors, ending)]
    : file
    ? [spaced(body, errors, teeTo(file)), given, ending]
    : [body, given, spaced(errors, ending)];
  report(parts.flatMap((part) => typeof part !== "string" ? part : part === "" ? [] : [{ syntax: part }]));
}

/** Reports a plan in place of running it, and releases its input. Throws if its output is wanted. */
export async function skip(plan: Plan, { stdout, into, background }: Wants): Promise<void> {
  if (stdout) {
    throw failure(
      `get the output of ${printable(briefly(...plan.programs))}`,
      "this is a dry run, which skips it; if it changes nothing, give it the option { harmless: true }",
    );
  }
  reportPlan(plan, into, background);
  await dropInput(plan);
}
