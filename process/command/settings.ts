// The options of a command once they have been checked and copied. All later code trusts them.

import type { Place } from "../../disk/mod.ts";
import { onWindows } from "../../host/mod.ts";
import { type ReadSettings, USUAL_READING } from "../../io/text/options.ts";
import type { CommandOptions } from "./options.ts";

/** What separates the folders in `PATH`. */
export const PATH_DELIMITER: string = onWindows ? ";" : ":";

/** A file that an output goes to. */
export interface FileRoute {
  place: Place;
  append: boolean;
}

/** What becomes of an output. */
export type OutputRoute<F = FileRoute> = "inherit" | "null" | "tee" | "stdout" | F;

/** The first words of some commands. */
export type FirstWords = readonly (readonly string[])[];

/** Checked options. A name is present only if it was given, so that settings can be laid over one another. */
export interface Settings
  extends Omit<CommandOptions, "cwd" | "extraPath" | "stdout" | "stderr" | keyof ReadSettings>, Partial<ReadSettings> {
  cwd?: Place;
  extraPath?: readonly string[];
  stdout?: OutputRoute;
  stderr?: OutputRoute;
  /** From scopes: the commands that are harmless, unless they say otherwise. */
  harmlessWords?: FirstWords;
}

/** Lays settings over others. Variables add up. */
export function overlaid(base: Settings, more: Settings): Settings {
  return { ...base, ...more, env: { ...base.env, ...more.env } };
}

/** Fills in what some settings leave open. Their `quiet` also beats a default for `stderr`. */
export function withDefaults(own: Settings, defaults: Settings): Settings {
  const settings: Record<string, unknown> = { ...defaults };
  if (own.quiet) settings.stderr = undefined;
  for (const [name, value] of Object.entries(own)) if (value !== undefined) settings[name] = value;
  return settings;
}

/** How to read a command's output as text. */
export function readingOf(settings: Settings): ReadSettings {
  const { encoding, onInvalid = USUAL_READING.onInvalid, maxLineLength = USUAL_READING.maxLineLength } = settings;
  return { encoding, onInvalid, maxLineLength };
}
