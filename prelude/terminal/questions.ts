// What each prompt asks, and what it makes of the answer.

import { endingBySignal, failure, lendScreen, MASK, perWorld, presentScope, quote, tell } from "../../host/mod.ts";
import { supervised } from "../../shell/mod.ts";
import { isInteractive, lineFor } from "./answer_line.ts";
import { answerSource, fromStdinOrTerminal } from "./answer_source.ts";
import { clipped } from "./cells.ts";
import { displayable } from "./drawing.ts";
import { indexNamed, pickFrom } from "./menu.ts";
import { pauseStatus } from "./status_lines.ts";

/** A pipe gets this many tries, so that `yes | script` ends even where "y" is no answer. */
const MOST_TRIES = 10;

const prompts = perWorld(() => ({ last: Promise.resolve() as Promise<unknown> }));

/** An answer, wrapped so that any value can be told from the end of input. */
type Answered<T> = { value: T } | undefined;

/** Runs a prompt once those before it are over, with the screen to itself. */
async function oneAtATime<T>(prompt: () => Promise<Answered<T>>): Promise<Answered<T>> {
  const earlier = prompts().last;
  const over = Promise.withResolvers<void>();
  prompts().last = earlier.then(() => over.promise);
  using cleanup = new DisposableStack();
  cleanup.defer(over.resolve);
  await supervised(earlier);
  cleanup.defer(lendScreen());
  cleanup.defer(pauseStatus());
  const answer = await fromStdinOrTerminal(prompt);
  await endingBySignal();
  return answer;
}

function noAnswer(question: string, cause: string): never {
  throw failure(`get an answer to ${quote(displayable(question))}`, cause);
}

function atEndOfInput<T>(question: string, fallback: T | undefined): T {
  return fallback ?? noAnswer(question, "stdin has ended: pipe an answer in, or give the prompt a default");
}

function assumesYes(): boolean {
  return presentScope()?.assumesYes === true;
}

/** The answer under `--yes`. It is shown as a piped one is, so that a log tells what was agreed to. */
function assumed<T>(question: string, answer: T | undefined, shown: string = String(answer)): T {
  if (answer === undefined) noAnswer(question, "--yes takes the default, and this prompt has none");
  tell(`${withHint(question)}${displayable(shown)}`.trimEnd());
  return answer;
}

/** A question with the hint that follows it, and a space for the answer. */
function withHint(question: string, hint: string = ""): string {
  return [question.trimEnd(), hint].filter((part) => part !== "").map((part) => `${displayable(part)} `).join("");
}

/** Why an answer does not fit: `advice` is for the user who tries again, and `cause` for the error in the end. */
interface Refusal {
  advice: string;
  cause: string;
}

/** A question that is asked until an answer fits. */
interface Question<T> {
  question: string;
  hint: string;
  hidden?: boolean;
  judge(answer: string): { value: T } | Refusal | Promise<{ value: T } | Refusal>;
}

async function askUntilValid<T>({ question, hint, hidden = false, judge }: Question<T>): Promise<Answered<T>> {
  let refusal: Refusal | undefined;
  for (let tries = 0; tries < MOST_TRIES || answerSource().isTerminal(); tries++) {
    const answer = await lineFor(withHint(question, hint), hidden);
    // Whoever piped in a wrong answer did not mean the default.
    if (answer === undefined && refusal && !answerSource().isTerminal()) break;
    if (answer === undefined) return undefined;
    const verdict = await judge(answer);
    if ("value" in verdict) return verdict;
    refusal = verdict;
    tell(refusal.advice);
  }
  return noAnswer(question, refusal!.cause);
}

function quoted(answer: string): string {
  return quote(clipped(displayable(answer).slice(0, 200), 60));
}

/** Judges answers that have a fixed set of meanings. `wanted` says which answers fit. */
function byMeaning<T>(
  wanted: string,
  fallback: T | undefined,
  meaningOf: (answer: string) => T | undefined,
): Question<T>["judge"] {
  return (answer) => {
    const value = (answer.trim() === "" ? fallback : undefined) ?? meaningOf(answer);
    if (value !== undefined) return { value };
    return { advice: `Answer ${wanted}.`, cause: `it needs ${wanted}, but stdin gave ${quoted(answer)}` };
  };
}

/** The work of `confirm`. */
export async function askYesOrNo(question: string, fallback: boolean | undefined): Promise<boolean> {
  if (assumesYes()) return assumed(question, true, "yes");
  const hint = fallback === undefined ? "[y/n]" : fallback ? "[Y/n]" : "[y/N]";
  const meaningOf = (answer: string): boolean | undefined =>
    /^y(es)?$/i.test(answer.trim()) ? true : /^no?$/i.test(answer.trim()) ? false : undefined;
  const answered = await oneAtATime(() =>
    askUntilValid({ question, hint, judge: byMeaning("y or n", fallback, meaningOf) })
  );
  return answered?.value ?? atEndOfInput(question, fallback);
}

/** The work of `ask`. */
export async function askText<T>(
  question: string,
  fallback: string | undefined,
  hidden: boolean,
  parse: (text: string) => T | PromiseLike<T>,
): Promise<T> {
  async function judge(answer: string): Promise<{ value: T } | Refusal> {
    const text = answer || (fallback ?? "");
    try {
      return { value: await parse(text) };
    } catch (error) {
      if ((error as Error | undefined)?.name === "AbortError") throw error;
      const message = error instanceof Error ? error.message : String(error);
      const advice = displayable(hidden && text !== "" ? message.replaceAll(text, MASK) : message);
      const what = answer === "" && fallback !== undefined ? "its default" : hidden ? "the answer" : quoted(answer);
      return { advice, cause: `${what} was refused: ${advice}` };
    }
  }
  const hint = fallback && !hidden ? `[${fallback}]` : "";
  if (assumesYes()) assumed(question, fallback, hidden ? "" : fallback);
  else {
    const answered = await oneAtATime(() => askUntilValid({ question, hint, hidden, judge }));
    if (answered) return answered.value;
    atEndOfInput(question, fallback);
  }
  const verdict = await judge("");
  return "value" in verdict ? verdict.value : noAnswer(question, verdict.cause);
}

/** The work of `choose`. */
export async function askChoice<T extends string>(question: string, choices: T[], fallback: T | undefined): Promise<T> {
  if (assumesYes()) return assumed(question, fallback);
  const answered = await oneAtATime(() => (isInteractive() ? fromMenu : fromList)(question, choices, fallback));
  return answered?.value ?? atEndOfInput(question, fallback);
}

async function fromMenu<T extends string>(question: string, choices: T[], fallback?: T): Promise<Answered<T>> {
  const picked = await pickFrom(withHint(question), choices, fallback === undefined ? 0 : choices.indexOf(fallback));
  return picked === undefined ? undefined : { value: choices[picked] };
}

function fromList<T extends string>(question: string, choices: T[], fallback?: T): Promise<Answered<T>> {
  // Where one choice is named like the number of another, numbers would mislead.
  const numbered = choices.every((_, i) => indexNamed(choices, `${i + 1}`) === i);
  tell(choices.map((choice, i) => `  ${numbered ? `${i + 1})` : "-"} ${displayable(choice)}`).join("\n"));
  const wanted = numbered ? `a name or a number from 1 to ${choices.length}` : "a name from the list";
  return askUntilValid({
    question,
    hint: fallback === undefined ? "" : `[${fallback}]`,
    judge: byMeaning(wanted, fallback, (answer) => choices[indexNamed(choices, answer)]),
  });
}
