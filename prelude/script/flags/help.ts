// Lays out the usage and the help of a script.

import { mask, quoteVisibly } from "../../../host/mod.ts";
import { charactersOf, fitting, widthOf } from "../../terminal/cells.ts";
import { displayable } from "../../terminal/drawing.ts";
import { type Parameter, type ParameterList, placeholderOf } from "./parameters.ts";
import type { ScriptSpec } from "./spec.ts";

const COLUMNS = 80;
/** A longer label gets a line to itself, so that the descriptions keep their room. */
const WIDEST_LABEL = 28;

/** The line that says how the script is called. */
export function usageOf(script: string, { args, flags, builtIn }: ParameterList): string {
  const words = [
    ...[...flags, ...builtIn].some(({ required }) => !required) ? ["[OPTION]..."] : [],
    ...flags.filter(({ required }) => required).map(spelled),
    ...args.map(({ name, required, many }) => `${required ? name : `[${name}]`}${many ? "..." : ""}`),
  ];
  return wrapped("Usage: ", [script, ...words].join(" "));
}

/** What `--help` prints. */
export function helpOf(script: string, { about, needs = [] }: ScriptSpec, parameters: ParameterList): string {
  const args = parameters.args.map((arg) => [`  ${arg.name}`, descriptionOf(arg, false)]);
  const flags = [...parameters.flags, ...parameters.builtIn].map((flag) => [labelOf(flag), descriptionOf(flag, true)]);
  const widths = [...args, ...flags].map(([label]) => label.length).filter((width) => width <= WIDEST_LABEL);
  const column = Math.max(8, ...widths) + 2;
  const table = (title: string, rows: string[][]): string =>
    [title, ...rows.map(([a, b]) => row(a, b, column))].join("\n");
  return [
    usageOf(script, parameters) + (about ? `\n${wrapped("", about)}` : ""),
    ...args.some(([, description]) => description !== "") ? [table("Arguments:", args)] : [],
    table("Options:", flags),
    ...needs.length > 0 ? [wrapped("Needs: ", needs.join(", "))] : [],
  ].join("\n\n");
}

function spelled({ key, name, type, short, default: fallback }: Parameter): string {
  if (type === "boolean" && fallback === true) return `--[no-]${name.replace(/^-+/, "")}`;
  if (key === short) return type === "boolean" ? `-${short}` : `-${short} ${placeholderOf(key)}`;
  return type === "boolean" ? name : `${name}=${placeholderOf(key)}`;
}

function labelOf(flag: Parameter): string {
  const main = spelled(flag);
  return `  ${!main.startsWith("--") ? "" : flag.short ? `-${flag.short}, ` : "    "}${main}`;
}

function descriptionOf(
  { about, choices, type, required, many, default: fallback }: Parameter,
  isFlag: boolean,
): string {
  const defaults = [fallback].flat().flatMap(shown);
  const notes = [
    choices && `one of: ${choices.join(", ")}`,
    isFlag && required && "required",
    isFlag && many && "may be repeated",
    type === "boolean"
      ? fallback === true && "on by default"
      : defaults.length > 0 && `default: ${defaults.join(", ")}`,
  ].filter(Boolean);
  return [about, notes.length > 0 && `(${notes.join("; ")})`].filter(Boolean).join(" ");
}

/** A default that `parse` might have given can be any object, of which only a few read well as text. */
function shown(value: unknown): string[] {
  if (typeof value === "string") return [quoteVisibly(mask(value), 1)];
  if (value instanceof Date) return [value.toJSON()];
  return ["number", "bigint"].includes(typeof value) || value instanceof URL ? [String(value)] : [];
}

function row(label: string, description: string, column: number): string {
  if (description === "") return wrapped("", label);
  if (label.length + 2 <= column) return wrapped(label.padEnd(column), description);
  return `${wrapped("", label)}\n${wrapped(" ".repeat(column), description)}`;
}

/** Fills lines with the words of a text, all to the right of `lead`. Its own line breaks and indents stay. */
function wrapped(lead: string, text: string): string {
  const room = COLUMNS - lead.length;
  const lines = mask(text).trimEnd().split(/\r?\n/).flatMap((line) => filled(displayable(line), room));
  return lines.map((line, i) => `${i === 0 ? lead : " ".repeat(lead.length)}${line}`.trimEnd()).join("\n");
}

function filled(line: string, room: number): string[] {
  const lines: string[] = [];
  while (widthOf(line) > room) {
    const fits = fitting(charactersOf(line), room).join("");
    // It breaks after the last whole word, or within a word that is longer than the room.
    const end = line.slice(0, fits.length + 1).search(/(?<=\S) +\S*$/);
    lines.push(end < 0 ? fits : line.slice(0, end));
    line = line.slice(lines.at(-1)!.length).trimStart();
  }
  return [...lines, line];
}
