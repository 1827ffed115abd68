// Turns the texts of a command line into the values that a script gets.

import { quote } from "../../../host/mod.ts";
import type { Parameter, ParameterList } from "./parameters.ts";
import type { Split } from "./split.ts";
import { UsageError } from "./usage_error.ts";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Gives each value by its key, or throws the first `UsageError`. */
export async function valuesOf({ args, flags }: ParameterList, line: Split): Promise<Record<string, unknown>> {
  const { shares, extra } = shareOut(line.positionals, args);
  const given = new Map([...shares, ...line.given]);
  const values: Record<string, unknown> = {};
  const mistakes = [...line.mistakes];
  if (extra !== undefined) mistakes.push(new UsageError(`unexpected argument ${quote(extra)}`));
  // Every value is parsed even after a mistake, since `parse: secret` may name a text that the message must not show.
  for (const parameter of [...args, ...flags]) {
    try {
      values[parameter.key] = await valueOf(parameter, given.get(parameter) ?? []);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      mistakes.push(error);
    }
  }
  if (mistakes.length > 0) throw mistakes[0];
  return values;
}

/** Each required argument gets a word, and the words beyond those go to the other arguments from left to right. */
function shareOut(words: string[], args: readonly Parameter[]): { shares: Map<Parameter, string[]>; extra?: string } {
  const shares = new Map<Parameter, string[]>();
  let spare = Math.max(0, words.length - args.filter(({ required }) => required).length);
  let at = 0;
  for (const arg of args) {
    const more = arg.many ? spare : arg.required ? 0 : Math.min(1, spare);
    spare -= more;
    shares.set(arg, words.slice(at, at += more + Number(arg.required)));
  }
  return { shares, extra: words[at] };
}

async function valueOf(parameter: Parameter, given: readonly (string | boolean)[]): Promise<unknown> {
  const { name, type, many, required, default: fallback } = parameter;
  if (given.length === 0 && required) throw new UsageError(`missing ${name}`);
  const defaults: unknown[] = fallback === undefined ? [] : many ? fallback as unknown[] : [fallback];
  const items: unknown[] = [];
  for (const item of given.length > 0 ? given : defaults) {
    items.push(typeof item === "string" ? await fromText(parameter, item) : item);
  }
  if (many) return items;
  return items.length === 0 && type === "boolean" ? false : items.at(-1);
}

async function fromText({ name, type, choices, parse }: Parameter, text: string): Promise<unknown> {
  const value = type === "number" ? numberIn(name, text) : text;
  if (choices && !(choices as unknown[]).includes(value)) {
    const known = type === "string" ? choices as string[] : [];
    throw new UsageError(`${name} needs one of ${choices.join(", ")}, but got ${quote(text)}`, text, known);
  }
  try {
    return parse ? await parse(text) : value;
  } catch (error) {
    throw new UsageError(`${name} cannot be ${quote(text)}: ${error instanceof Error ? error.message : String(error)}`);
  }
}

/** `Number` alone would take "" for 0, and round a long id. */
function numberIn(name: string, text: string): number {
  const number = Number(text);
  if (!DECIMAL.test(text)) throw new UsageError(`${name} needs a number, but got ${quote(text)}`);
  if (!Number.isFinite(number) || (/^[+-]?\d+$/.test(text) && !Number.isSafeInteger(number))) {
    throw new UsageError(`${name} got ${text}, which is too large to be held exactly`);
  }
  return number;
}
