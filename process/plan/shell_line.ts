// Spells a command for a dry run or `verbose`, as a line for a shell in the script's own working directory.

import { isAbsolute, report, type Word } from "../../disk/mod.ts";
import { mask, quoteVisibly } from "../../host/mod.ts";
import { shortcutsOf } from "../../io/shortcuts.ts";
import type { Call } from "../command/call.ts";
import { argvOf } from "../command/command_line.ts";
import { PATH_DELIMITER } from "../command/settings.ts";
import type { Wants } from "../stdio/wiring.ts";
import { type PinnedFile, seenFrom } from "./pinned_path.ts";
import { type Job, type Plan, planOf, stageFileOf } from "./plan.ts";

/** Input that is longer than this is left out of the line. */
const LONGEST_INPUT = 1000;

/** The calls whose line has been printed as a part of that of the command that they feed. */
const announced = new WeakSet<Call>();

/** The file of `.to`, or the redirection of the sink that reads a command. */
export type Redirect = PinnedFile | readonly Word[];

/** What else a line shows. */
export type LineMarks = Pick<Wants, "background" | "asksForCode">;

const quoted = (word: string): string => quoteVisibly(mask(word), 1);
const redirectTo = ({ append, word }: PinnedFile): string => `${append ? ">>" : ">"} ${quoted(word)}`;
const teeTo = ({ append, word }: PinnedFile): string => `| tee ${append ? "-a " : ""}${quoted(word)}`;
const spaced = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(" ");

/** The words before a command that give it its variables. */
function environmentWords({ env, settings: { clearEnv, extraPath = [] } }: Job): string[] {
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

function spellCommand(job: Job): string {
  const { cwd } = job;
  const line = spaced(...environmentWords(job), ...argvOf(job).map(mask).map(quoteVisibly));
  return cwd ? `(cd ${quoted(cwd.word.replace(/^-/, "./-"))} && ${line})` : line;
}

/** The stages of a plan, after those of any command that feeds it, and what the first of them reads. */
export function stagesOf({ programs, source }: Plan): { jobs: readonly Job[]; feeders: Call[]; input: SpelledInput } {
  const [{ settings, here }] = programs;
  const { call, file } = source ? shortcutsOf(source) : {} as ReturnType<typeof shortcutsOf>;
  if (!call) {
    return { jobs: programs, feeders: [], input: spellInput(settings.stdin, source && (file?.() ?? true), here) };
  }
  const { jobs, feeders, input } = stagesOf(planOf(call as Call));
  return { jobs: [...jobs, ...programs], feeders: [...feeders, call as Call], input };
}

/** How a line shows what a command reads. */
interface SpelledInput {
  before?: string;
  redirection?: string;
  comment?: string;
}

/** `source` is the path of the file that is read, or else whether the script feeds the command at all. */
function spellInput(stdin: unknown, source: string | true | undefined, here: string | undefined): SpelledInput {
  if (typeof source === "string") return { redirection: `< ${quoted(seenFrom(here, source))}` };
  const isLines = Array.isArray(stdin) && stdin.every((line) => typeof line === "string");
  const text = isLines ? stdin.map((line) => `${line}\n`).join("") : stdin;
  if (typeof text === "string" && mask(text).length <= LONGEST_INPUT && !text.includes("\0")) {
    return { before: `printf %s ${quoted(text)} |` };
  }
  return source || typeof text === "string" ? { comment: "with input from the script" } : {};
}

/** Where a stage's stderr goes, with `joined` for the final stdout. */
function spellStderr({ stderr }: Job, last: Job, joined: string): string {
  if (typeof stderr !== "object") return stderr === "stdout" ? joined : stderr === "null" ? "2> /dev/null" : "";
  return typeof last.stdout === "object" && last.stdout.key === stderr.key ? joined : `2${redirectTo(stderr)}`;
}

/** Whether a plan's line has been printed already, since it feeds another command. */
export function isAnnounced({ call }: Plan): boolean {
  return announced.has(call);
}

/** Prints the line of a plan, unless an answer's function runs it, which the real script would not. */
export function reportPlan(plan: Plan, into: Redirect = [], { background, asksForCode }: LineMarks = {}): void {
  if (plan.scope?.isAnswer) return;
  const { jobs, feeders, input } = stagesOf(plan);
  for (const call of feeders) announced.add(call);
  const last = jobs.at(-1)!;
  // Where the stages agree, the whole pipeline is redirected, so that a file is truncated only once.
  const agree = jobs.every((job) => spellStderr(job, last, "2>&1") === spellStderr(last, last, "2>&1"));
  const someJoin = jobs.some((job) => spellStderr(job, last, "2>&3") === "2>&3");
  const errors = agree ? spellStderr(last, last, "2>&1") : someJoin && "3>&1";
  const stages = jobs.map((job, index) => {
    const copy = job === last ? undefined : stageFileOf(job, last);
    const stderr = !agree && spellStderr(job, last, "2>&3");
    return spaced(spellCommand(job), index === 0 && input.redirection, stderr, copy && teeTo(copy));
  }).join(" | ");
  const body = spaced(input.before, jobs.length > 1 && errors ? `{ ${stages}; }` : stages);

  const { stdout } = last;
  const file = typeof stdout === "object" ? stdout : undefined;
  const given: readonly Word[] = "path" in into ? [{ syntax: redirectTo(into) }] : into;
  const own = file ? redirectTo(file) : stdout === "null" && "> /dev/null";
  const comment = [input.comment, asksForCode && "assumed to succeed"].filter(Boolean).join("; ");
  const ending = spaced(background && "&", comment && `# ${comment}`);
  const parts = given.length === 0
    ? [spaced(body, own, errors, ending)]
    : file
    ? [spaced(body, errors, teeTo(file)), given, ending]
    : [body, given, spaced(errors, ending)];
  report(parts.flatMap((part) => typeof part !== "string" ? part : part === "" ? [] : [{ syntax: part }]));
}
