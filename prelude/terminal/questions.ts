// What each prompt asks, and what it makes of the answer.

import { endingBySignal, failure, lendScreen, quote, tell } from "../../host/mod.ts";
import { supervised } from "../../shell/mod.ts";
import { isInteractive, lineFor } from "./answer_line.ts";
import { clipped } from "./cells.ts";
import { displayable } from "./drawing.ts";
import { indexNamed, pickFrom } from "./menu.ts";
import { pauseStatus } from "./status_lines.ts";

/** A pipe gets this many tries, so that `yes | script` ends even where "y" is no answer. */
const MOST_TRIES = 10;

let lastTurn: Promise<unknown> = Promise.resolve();

/** Runs a prompt once those before it are over, with the screen to itself. */
async function inTurn<T>(prompt: () => Promise<T>): Promise<T> {
  const earlier = lastTurn;
  const over = Promise.withResolvers<void>();
  lastTurn = earlier.then(() => over.promise);
  using turn = new DisposableStack();
  turn.defer(over.resolve);
  await supervised(earlier);
  turn.defer(lendScreen());
  turn.defer(pauseStatus());
  const answer = await prompt();
  await endingBySignal();
  return answer;
}

function noAnswer(question: string, cause: string): never {
  throw failure(`get an answer to ${quote(displayable(question))}`, cause);
}

function atEndOfInput<T>(question: string, fallback: T | undefined): T {
  return fallback ?? noAnswer(question, "stdin has ended: pipe an answer in, or give the prompt a default");
}

/** A question with the hint that follows it, and a space for the answer. */
function withHint(question: string, hint: string = ""): string {
  return [question.trimEnd(), hint].filter((part) => part !== "").map((part) => `${displayable(part)} `).join("");
}

/** A question that only some answers fit. */
interface Quiz<T> {
  question: string;
  hint: string;
  fallback: T | undefined;
  /** Says which answers fit. */
  wanted: string;
  meaningOf(answer: string): T | undefined;
}

async function insist<T>({ question, hint, fallback, wanted, meaningOf }: Quiz<T>): Promise<T> {
  let wrong: string | undefined;
  for (let tries = 0; tries < MOST_TRIES || Deno.stdin.isTerminal(); tries++) {
    const answer = await lineFor(withHint(question, hint), false);
    // Whoever piped in a wrong answer did not mean the default.
    if (answer === undefined && wrong !== undefined && !Deno.stdin.isTerminal()) break;
    if (answer === undefined) return atEndOfInput(question, fallback);
    const meaning = (answer.trim() === "" ? fallback : undefined) ?? meaningOf(answer);
    if (meaning !== undefined) return meaning;
    wrong = answer;
    tell(`Answer ${wanted}.`);
  }
  return noAnswer(
    question,
    `it needs ${wanted}, but stdin gave ${quote(clipped(displayable(wrong!).slice(0, 200), 60))}`,
  );
}

/** The work of `confirm`. */
export function askYesOrNo(question: string, fallback: boolean | undefined): Promise<boolean> {
  const hint = fallback === undefined ? "[y/n]" : fallback ? "[Y/n]" : "[y/N]";
  const meaningOf = (answer: string): boolean | undefined =>
    /^y(es)?$/i.test(answer.trim()) ? true : /^no?$/i.test(answer.trim()) ? false : undefined;
  return inTurn(() => insist({ question, hint, fallback, wanted: "y or n", meaningOf }));
}

/** The work of `ask`. */
export function askText(question: string, fallback: string | undefined, hidden: boolean): Promise<string> {
  return inTurn(async () => {
    const answer = await lineFor(withHint(question, fallback && !hidden ? `[${fallback}]` : ""), hidden);
    return answer === undefined ? atEndOfInput(question, fallback) : answer || (fallback ?? "");
  });
}

/** The work of `choose`. */
export function askChoice<T extends string>(question: string, choices: T[], fallback: T | undefined): Promise<T> {
  return inTurn(async () => {
    if (isInteractive()) {
      const picked = await pickFrom(
        withHint(question),
        choices,
        fallback === undefined ? 0 : choices.indexOf(fallback),
      );
      return picked === undefined ? atEndOfInput(question, fallback) : choices[picked];
    }
    // Where one choice is named like the number of another, numbers would mislead.
    const numbered = choices.every((_, i) => indexNamed(choices, `${i + 1}`) === i);
    tell(choices.map((choice, i) => `  ${numbered ? `${i + 1})` : "-"} ${displayable(choice)}`).join("\n"));
    return await insist({
      question,
      hint: fallback === undefined ? "" : `[${fallback}]`,
      fallback,
      wanted: numbered ? `a name or a number from 1 to ${choices.length}` : "a name from the list",
      meaningOf: (answer) => choices[indexNamed(choices, answer)],
    });
  });
}
