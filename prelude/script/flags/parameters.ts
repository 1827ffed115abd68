// Checks a script's spec, and fills in what it leaves unsaid.

import { quote } from "../../../host/mod.ts";
import { checkFlag, checkFunction, checkOptions, checkString, isSequence, refuse } from "../../../shell/mod.ts";
import type { ScriptSpec, ValueSpec } from "./spec.ts";

const SPEC_KEYS = ["about", "version", "args", "flags", "needs", "harmless", "dryRun"];
const SPEC_HINTS = {
  description: "write { about }",
  options: "write { flags }",
  "arguments positionals": "write { args }",
};
const VALUE_KEYS = ["type", "choices", "parse", "default", "required", "many", "about"];
const VALUE_HINTS = {
  "description describe help": "write { about }",
  alias: "write { short }",
  "multiple variadic collect": "write { many: true }",
  optional: "write { required: false }",
  enum: "write { choices }",
};
const TYPES = ["string", "number", "boolean"];

/** An argument or a flag. */
export interface Parameter extends ValueSpec {
  /** Its key in the spec, and in the values. */
  readonly key: string;
  /** Its name on the command line and in messages: `--max-age`, `-n` or `FILE`. */
  readonly name: string;
  readonly type: "string" | "number" | "boolean";
  /** Whether leaving it out is an error. */
  readonly required: boolean;
}

/** All that a script accepts. */
export interface ParameterList {
  readonly args: readonly Parameter[];
  readonly flags: readonly Parameter[];
  /** The flags that every script gets, less those whose place its own have taken. */
  readonly builtIn: readonly Parameter[];
}

/** The name of a key in capitals, as it stands for a value in the usage. */
export function placeholderOf(key: string): string {
  return hyphenated(key).replaceAll("-", "_").toUpperCase();
}

/** Unlike `toKebabCase` of `@std/text`, this leaves `sha256` and `ipv6` whole. */
function hyphenated(key: string): string {
  return key.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|_/g, "-").toLowerCase();
}

/** Gives the parameters of a spec, or throws a `TypeError` that says what is wrong with it. */
export function parametersOf(spec: ScriptSpec): ParameterList {
  checkOptions("script", spec, SPEC_KEYS, SPEC_HINTS);
  for (const key of ["about", "version"] as const) {
    if (spec[key] !== undefined) checkString(`The ${key} of script`, spec[key]);
  }
  checkNames("needs", spec.needs, 'an array of programs, such as ["git"]');
  checkNames("harmless", spec.harmless, 'an array of the first words of commands, such as ["git status"]');
  if (![undefined, "sealed", "open", false].includes(spec.dryRun)) {
    refuse("The dryRun of script", '"sealed", "open" or false', spec.dryRun);
  }
  const args = entriesOf("args", spec.args).map(([key, value]) => parameter("argument", key, value));
  const flags = entriesOf("flags", spec.flags).map(([key, value]) => parameter("flag", key, value));
  checkDistinct([...args, ...flags].map(({ key }) => key));
  checkDistinct(
    flags.flatMap(({ name, short }) => short === undefined || name === `-${short}` ? [name] : [name, `-${short}`]),
  );
  checkOrder(args);
  return { args, flags, builtIn: builtInBeside(flags, spec) };
}

function checkNames(key: string, names: unknown, wanted: string): void {
  if (names === undefined) return;
  if (!Array.isArray(names)) refuse(`The ${key} of script`, wanted, names);
  for (const name of names) {
    if (typeof name !== "string" || name.trim() === "") refuse(`The ${key} of script`, wanted, name);
  }
}

function entriesOf(key: string, values: ScriptSpec["flags"] = {}): [string, ValueSpec][] {
  if (typeof values !== "object" || values === null || isSequence(values)) {
    refuse(`The ${key} of script`, "an object, such as { name: {} }", values);
  }
  return Object.entries(values);
}

function parameter(kind: "argument" | "flag", key: string, value: ValueSpec): Parameter {
  const who = `${kind} ${quote(key)} of script`;
  if (!/^[a-z][\w-]*$/i.test(key)) refuse(`Each ${kind} of script`, "a name such as maxAge, with no leading dash", key);
  checkOptions(`The ${who}`, value, kind === "flag" ? [...VALUE_KEYS, "short"] : VALUE_KEYS, VALUE_HINTS);
  const { parse, many, about, required = kind === "argument" } = value;
  const { short = kind === "flag" && key.length === 1 ? key : undefined } = value;
  checkFlag(`The required of the ${who}`, required);
  checkFlag(`The many of the ${who}`, many);
  if (parse !== undefined) checkFunction(`The parse of the ${who}`, parse);
  if (about !== undefined) checkString(`The about of the ${who}`, about);
  if (short !== undefined && !(typeof short === "string" && /^[a-z\d]$/i.test(short))) {
    refuse(`The short of the ${who}`, "one letter or digit, with no dash", short);
  }
  const type = checkedType(who, value);
  if (type === "boolean" && kind === "argument") throw new TypeError(`The ${who} cannot be a boolean: make it a flag`);
  const name = kind === "argument" ? placeholderOf(key) : key === short ? `-${key}` : `--${hyphenated(key)}`;
  return { ...value, key, name, short, type, required: required && value.default === undefined };
}

/** Works out the type, and checks that the choices and the default agree with it. */
function checkedType(
  who: string,
  { type: stated, choices, parse, many, default: fallback }: ValueSpec,
): Parameter["type"] {
  if (choices !== undefined && !(Array.isArray(choices) && choices.length > 0)) {
    refuse(`The choices of the ${who}`, "an array with at least one choice", choices);
  }
  if (many && fallback !== undefined && !Array.isArray(fallback)) {
    refuse(`The default of the ${who}`, "an array, since it has many", fallback);
  }
  const defaults: unknown[] = fallback === undefined ? [] : many ? fallback as unknown[] : [fallback];
  // With `parse`, a default that is not text is the finished value.
  const samples = parse ? defaults.filter((item) => typeof item === "string") : defaults;
  if (stated !== undefined && !TYPES.includes(stated)) {
    refuse(`The type of the ${who}`, '"string", "number" or "boolean"', stated, "for any other, write { parse }");
  }
  if (parse && (stated ?? "string") !== "string") {
    throw new TypeError(`The ${who} has a parse, which gets text: drop its type`);
  }
  const type = stated ?? (parse ? "string" : typeof (choices?.[0] ?? (samples.length > 0 ? samples[0] : "")));
  for (const choice of choices ?? []) {
    if (!isOfType(choice, type) || !["string", "number"].includes(type)) {
      refuse(`The choices of the ${who}`, "all strings or all numbers, in keeping with its type and parse", choice);
    }
  }
  for (const item of samples) {
    if (!TYPES.includes(type)) {
      refuse(`The default of the ${who}`, "a string, a number or a boolean", item, "add { many: true } or { parse }");
    }
    if (!isOfType(item, type)) refuse(`The default of the ${who}`, `a ${type}`, item);
    if (choices && !(choices as unknown[]).includes(item)) {
      refuse(`The default of the ${who}`, "one of its choices", item);
    }
  }
  return type as Parameter["type"];
}

function isOfType(value: unknown, type: string): boolean {
  const actual: string = typeof value;
  return actual === type;
}

function checkDistinct(names: readonly string[]): void {
  const twice = names.find((name, i) => names.indexOf(name) !== i);
  if (twice !== undefined) throw new TypeError(`The spec of script uses the name ${quote(twice)} twice: rename one`);
}

/** An argument with `many` takes every word that is left over, so after it each must take exactly one. */
function checkOrder(args: readonly Parameter[]): void {
  const first = args.findIndex(({ many }) => many);
  const misplaced = args.find(({ many, required }, i) => first >= 0 && i > first && (many || !required));
  if (!misplaced) return;
  throw new TypeError(
    `The argument ${quote(misplaced.key)} of script follows one with many, and so must be a single required one`,
  );
}

function builtInBeside(own: readonly Parameter[], { version, dryRun }: ScriptSpec): Parameter[] {
  const flags: Record<string, ValueSpec | false> = {
    dryRun: dryRun !== false && { about: "show what would be done, and change nothing" },
    yes: { about: "answer yes, or the default, to every question" },
    verbose: { about: "print each command and each change" },
    help: { about: "show this help and exit", short: own.some(({ short }) => short === "h") ? undefined : "h" },
    version: version !== undefined && { about: "show the version and exit" },
  };
  return Object.entries(flags)
    .flatMap(([key, value]) => value ? [parameter("flag", key, { ...value, type: "boolean" })] : [])
    .filter(({ name }) => !own.some((flag) => flag.name === name));
}
