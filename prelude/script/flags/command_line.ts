// Reads a script's command line, and ends the script if there is nothing to run.

import { isDry, tell, warn } from "../../../host/mod.ts";
import { echo } from "../../lines/print.ts";
import { displayable } from "../../terminal/drawing.ts";
import { args } from "../environment.ts";
import { exit } from "../exit.ts";
import { helpOf, usageOf } from "./help.ts";
import { missingAmong } from "./needs.ts";
import { parametersOf } from "./parameters.ts";
import type { ScriptSpec } from "./spec.ts";
import { split } from "./split.ts";
import { UsageError } from "./usage_error.ts";
import { valuesOf } from "./values.ts";

const USAGE_STATUS = 2;
const NOT_FOUND_STATUS = 127;

/** What the user has asked of a script. */
export interface Invocation {
  /**
   * Gives the script's own arguments and flags, or exits after a usage error or a missing program. It is a step by
   * itself because a `parse` function is the script's code, and so belongs in the dry run.
   */
  values(): Promise<Record<string, unknown>>;
  /** The built-in flags. One whose place a script's own has taken is false. */
  readonly dryRun: boolean;
  readonly yes: boolean;
  readonly verbose: boolean;
}

/** Reads `args()`. It exits after the help or the version. */
export async function readCommandLine(script: string, spec: ScriptSpec): Promise<Invocation> {
  const parameters = parametersOf(spec);
  const line = await split(args(), [...parameters.flags, ...parameters.builtIn]);
  const isOn = (key: string): boolean =>
    parameters.builtIn.some((flag) => flag.key === key && line.given.get(flag)?.at(-1) === true);
  if (isOn("help") || isOn("version")) {
    echo(isOn("help") ? helpOf(script, spec, parameters) : `${script} ${spec.version}`);
    exit(0);
  }
  const missing = await missingAmong(spec.needs ?? []);
  const refuse = async (error: unknown): Promise<never> => {
    if (!(error instanceof UsageError)) throw error;
    tell(`${script}: ${displayable(await error.explained())}\n${usageOf(script, parameters)}`);
    if (parameters.builtIn.some(({ key }) => key === "help")) tell(`Try '${script} --help' for more information.`);
    return exit(USAGE_STATUS);
  };
  const values = async (): Promise<Record<string, unknown>> => {
    const given = await valuesOf(parameters, line).catch(refuse);
    if (missing.length > 0) reportMissing(script, missing);
    return given;
  };
  return { values, dryRun: isOn("dryRun"), yes: isOn("yes"), verbose: isOn("verbose") };
}

function reportMissing(script: string, missing: string[]): void {
  const message = displayable(`needs ${missing.join(", ")}, which ${missing.length > 1 ? "are" : "is"} not installed`);
  if (isDry()) return warn(`the real run ${message}`);
  tell(`${script}: ${message}`);
  exit(NOT_FOUND_STATUS);
}
