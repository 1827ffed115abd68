// The folder and variables of the scope that `script` makes for its flags. They are those of the process, so that `cd`
// and `exportEnv` reach other libraries, with or without a flag.

import { report, visibleRealPath } from "../../disk/mod.ts";
import { relativeWithin } from "../../disk/report/fold_paths.ts";
import { attempt, ifPossible, isDry, isGranted, noteNeed, presentScope, quote, tried } from "../../host/mod.ts";

/** Passes each change on to the process. It keeps one only for a dry run that may not make it. */
class ProcessVariables extends Map<string, string | undefined> {
  override set(name: string, value: string | undefined): this {
    noteNeed("env", name);
    if (isDry() && !isGranted({ name: "env", variable: name })) return super.set(name, value);
    attempt(`set ${name}`, () => value === undefined ? Deno.env.delete(name) : Deno.env.set(name, value));
    return this;
  }
}

/** The state of a scope that stands for the whole process. */
export class ProcessState {
  readonly env = new ProcessVariables();
  /** Where a dry run is, if the process cannot follow it there. */
  #pictured?: string;

  /** Whether a relative path can be left to the system. `Place` asks this. */
  get isOfProcess(): boolean {
    return this.#pictured === undefined;
  }

  get cwd(): string {
    return this.#pictured ?? attempt("find the working directory", Deno.cwd);
  }

  set cwd(given: string) {
    noteNeed("read", given);
    const path = isDry() ? visibleRealPath(given) ?? given : given;
    const before = ifPossible(Deno.cwd);
    if (!isDry()) attempt(`change the working directory to ${quote(path)}`, () => Deno.chdir(path));
    else if (isGranted({ name: "read", path })) tried(() => Deno.chdir(path));
    const now = ifPossible(Deno.cwd);
    this.#pictured = isDry() && now !== path ? path : undefined;
    // The lines that follow name their paths from the process's folder.
    if (now === undefined || now === before || !(isDry() || presentScope()?.verbose)) return;
    report(["cd", relativeWithin(before, now).replace(/^-/, "./-")]);
  }
}
