// The prompts: `confirm`, `ask` and `choose`.

import { blame, onDemand, siteOfCaller } from "../../host/mod.ts";
import { checkArity, checkFlag, checkFunction, checkOptions, checkString, optionsIn, refuse } from "../../shell/mod.ts";

/** It brings in the line editor and the menu, with colours and the widths of characters. */
const questions = onDemand(() => import("./questions.ts"));

const HINTS = { initial: "write { default }", defaultValue: "write { default }" };
const ASK_HINTS = {
  ...HINTS,
  mask: "write { hidden: true }",
  choices: "use choose(question, choices)",
  "validate transform": "write { parse }, which throws to refuse an answer",
};

/** Options of `confirm`. */
export interface ConfirmOptions {
  /** What an empty answer means, and the end of input. */
  default?: boolean;
}

/** Options of `ask`. */
export interface AskOptions {
  /** What an empty answer means, and the end of input. */
  default?: string;
  /** Shows nothing of what is typed, nor of the default. */
  hidden?: boolean;
}

/** Options of `choose`. */
export interface ChooseOptions<T extends string = string> {
  /** The choice that is selected at first, and that an empty answer or the end of input means. */
  default?: T;
}

async function prompt<T>(put: (loaded: Awaited<ReturnType<typeof questions>>) => Promise<T>): Promise<T> {
  const site = siteOfCaller();
  return await questions().then(put).catch((error) => Promise.reject(blame(error, site)));
}

/**
 * Asks for yes or no, on stderr. The answer comes from the buffer that `readline` uses, so it can be piped in. At the
 * end of input it gives the default, or throws. But if the script has used up stdin as data, it asks on the terminal.
 *
 * Permissions: none. To ask on the terminal after piped data, read to `/dev/tty`.
 *
 * @example
 * ```ts
 * import { confirm, die } from "@terrapin/shell";
 *
 * if (!await confirm("Publish?", { default: false })) die("Cancelled");
 * ```
 */
export function confirm(question: string, options?: ConfirmOptions): Promise<boolean>;
/** The form that `filter` calls. */
export function confirm(question: string): Promise<boolean>;
export async function confirm(question: string): Promise<boolean> {
  checkString("confirm", question, "a question");
  const { default: fallback } = optionsIn<ConfirmOptions>("confirm", arguments, 1, ["default"], HINTS);
  checkFlag("The default of confirm", fallback);
  return await prompt(({ askYesOrNo }) => askYesOrNo(question, fallback));
}

/**
 * Asks for a line of text, and gives what `parse` makes of it, or of the default. If `parse` throws, the message is
 * shown and the question is asked again.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { ask } from "@terrapin/shell";
 *
 * const mirror: URL = await ask("Mirror?", { default: "https://example.com", parse: (text) => new URL(text) });
 * ```
 */
export function ask<T>(
  question: string,
  options: AskOptions & { parse: (text: string) => T | PromiseLike<T> },
): Promise<T>;
/**
 * Asks for a line of text, as `confirm` asks for yes or no. With `hidden`, a terminal shows none of it.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { ask, secret } from "@terrapin/shell";
 *
 * const user = await ask("User?", { default: "admin" });
 * const password = secret(await ask("Password?", { hidden: true }));
 * ```
 */
export function ask(question: string, options?: AskOptions): Promise<string>;
/** The form that `map` calls. */
export function ask(question: string): Promise<string>;
export async function ask(question: string): Promise<unknown> {
  checkString("ask", question, "a question");
  const { default: fallback, hidden, parse = String } = optionsIn<AskOptions & { parse: (text: string) => unknown }>(
    "ask",
    arguments,
    1,
    ["default", "hidden", "parse"],
    ASK_HINTS,
  );
  if (fallback !== undefined) checkString("The default of ask", fallback);
  checkFlag("The hidden of ask", hidden);
  checkFunction("The parse of ask", parse);
  return await prompt(({ askText }) => askText<unknown>(question, fallback, hidden === true, parse));
}

/**
 * Asks for one of some strings, as `confirm` asks for yes or no. It is picked with the arrow keys on a terminal, and
 * anywhere by its name or its number, counted from 1.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { choose } from "@terrapin/shell";
 *
 * const tag: "latest" | "next" = await choose("Which tag?", ["latest", "next"], { default: "next" });
 * ```
 */
export async function choose<const T extends string>(
  question: string,
  choices: readonly T[],
  options: ChooseOptions<NoInfer<T>> = {},
): Promise<T> {
  checkString("choose", question, "a question");
  if (!Array.isArray(choices)) refuse("choose", "an array of choices", choices);
  if (choices.length === 0) throw new TypeError("choose needs at least one choice, but got an empty array");
  const listed: T[] = [...choices];
  for (const choice of listed) checkString("choose", choice, "a string for each choice");
  checkArity("choose", arguments, 3);
  checkOptions("choose", options, ["default"], HINTS);
  const { default: fallback } = options;
  if (fallback !== undefined && !listed.includes(fallback)) {
    refuse("The default of choose", "one of the choices", fallback);
  }
  return await prompt(({ askChoice }) => askChoice(question, listed, fallback));
}
