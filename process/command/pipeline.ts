// The class behind every `Command`. A single program is a pipeline of one stage.

import { type PathLike, placeOf } from "../../disk/mod.ts";
import { blame, blamingCaller, expectRun, explain, failure, inScope, mask, presentScope } from "../../host/mod.ts";
import type { Printable } from "../../io/text/line_writer.ts";
import { compileMatcher } from "../../pattern/matcher.ts";
import {
  checkAmount,
  checkArity,
  checkFlag,
  type Cursor,
  markAsSource,
  optionsIn,
  refuse,
  type Shell,
  Stage,
} from "../../shell/mod.ts";
import { pinFile } from "../plan/pinned_path.ts";
import { planOf } from "../plan/plan.ts";
import { startInBackground } from "../run/background.ts";
import { isSuccess } from "../run/failure.ts";
import { runInto } from "../run/into_file.ts";
import { AS_BYTES, AS_TEXT } from "../run/output_format.ts";
import { run, runChecked } from "../run/run.ts";
import { type Call, callOf, type Program } from "./call.ts";
import { settingsOf } from "./check_options.ts";
import { briefly, commandLine, outputName } from "./command_line.ts";
import { addCommandHints, pipeAdvice } from "./hints.ts";
import type { CommandOptions, WithSecrets } from "./options.ts";
import type { CapturedWithErr } from "./results.ts";
import { overlaid } from "./settings.ts";
import type { Command, Started, StartOptions } from "./types.ts";

function refuseSecondInput(program: Program): void {
  if (program.settings.stdin === undefined) return;
  throw new TypeError(`Cannot pipe into ${briefly(program)}: it has the option stdin already`);
}

/** The same program, in the present scope if it has none. One that is handled in a dry run stays dry. */
function withPresentScope(program: Program): Program {
  return { ...program, scope: inScope(program.scope, presentScope) };
}

/** One or more programs, each of which feeds the next. */
export class Pipeline extends Stage<Printable | Uint8Array, string> implements Command {
  readonly #programs: readonly Program[];
  /** Withdraws the warning that it was never run. */
  readonly #markUsed: () => void;

  static {
    markAsSource(this.prototype, function (): Cursor<string> {
      return AS_TEXT.cursor(this.#call(), true);
    });
  }

  constructor(programs: readonly Program[]) {
    super((source) => {
      this.#markUsed();
      refuseSecondInput(programs[0]);
      return AS_TEXT.cursor(callOf(briefly(programs[0]), programs, source));
    });
    this.#programs = programs;
    this.#markUsed = expectRun(() => `${briefly(...programs)} was never run: is an await missing?`, programs[0].site);
  }

  async text(): Promise<string> {
    this.#refuseArguments(".text", arguments);
    const stdout = await AS_TEXT.output(this.#call());
    return stdout.slice(0, stdout.endsWith("\r\n") ? -2 : stdout.endsWith("\n") ? -1 : undefined);
  }

  async json<T>(): Promise<T> {
    this.#refuseArguments(".json", arguments);
    const text = await this.text();
    try {
      return JSON.parse(text);
    } catch (error) {
      const action = `read ${outputName(this.#programs, "stdout")} as JSON`;
      // The parser quotes a few characters, which may be a part of a secret.
      const restated = mask(text) === text ? explain(error, action) : failure(action, "it is not valid", SyntaxError);
      throw blame(restated, this.#programs[0].site);
    }
  }

  async bytes(): Promise<Uint8Array<ArrayBuffer>> {
    this.#refuseArguments(".bytes", arguments);
    return await AS_BYTES.output(this.#call());
  }

  lines(): Shell<string> {
    this.#refuseArguments(".lines", arguments);
    return AS_TEXT.stream(this.#call());
  }

  async result(): Promise<CapturedWithErr<string>> {
    this.#refuseArguments(".result", arguments);
    return await AS_TEXT.captureWithErr(this.#call());
  }

  async code(): Promise<number> {
    this.#refuseArguments(".code", arguments);
    return (await run(this.#call())).code;
  }

  async ok(): Promise<boolean> {
    this.#refuseArguments(".ok", arguments);
    return isSuccess(await run(this.#call()), this.#programs.at(-1)!.settings.okCodes);
  }

  async to(path: PathLike): Promise<void> {
    this.#markUsed();
    const { append = false } = optionsIn<{ append: boolean }>(".to", arguments, 1, ["append"]);
    checkFlag("The append of .to", append);
    const into = pinFile({ place: placeOf(".to", path), append });
    await runInto(planOf(this.#call()), into);
  }

  async start(): Promise<Started> {
    this.#markUsed();
    const { ready, readyTimeoutMs } = optionsIn<StartOptions>(".start", arguments, 0, ["ready", "readyTimeoutMs"]);
    if (readyTimeoutMs !== undefined) checkAmount("The readyTimeoutMs of .start", readyTimeoutMs);
    const readiness = ready === undefined || typeof ready === "function"
      ? ready
      : { matches: compileMatcher("The ready of .start", ready).run, isLiteral: typeof ready === "string" };
    return await startInBackground(planOf(this.#call()), readiness, readyTimeoutMs);
  }

  with(options: WithSecrets<CommandOptions>): Command {
    this.#markUsed();
    checkArity(".with", arguments, 1);
    const settings = settingsOf(".with", options);
    if (settings.stdin instanceof Pipeline) settings.stdin.#markUsed();
    return new Pipeline(this.#programs.map((program, index, { length }) => {
      const own = { ...settings };
      if (index > 0) delete own.stdin;
      if (index < length - 1) {
        delete own.stdout;
        delete own.pretend;
      }
      return { ...withPresentScope(program), settings: overlaid(program.settings, own) };
    }));
  }

  pipe(next: Command): Command {
    this.#markUsed();
    if (!(next instanceof Pipeline)) {
      return blamingCaller(() => refuse("The .pipe of a command", "one other command", next, pipeAdvice(next)));
    }
    next.#markUsed();
    checkArity(
      "The .pipe of a command",
      arguments,
      1,
      "write .pipe(…).pipe(…), or for stages .lines().pipe(…)",
    );
    refuseSecondInput(next.#programs[0]);
    // A `stdout` that the stages have from one preset belongs to the last.
    const { stdout } = next.#programs.at(-1)!.settings;
    const earlier = this.#programs.map((program) =>
      program.settings.stdout === stdout
        ? { ...program, settings: { ...program.settings, stdout: undefined } }
        : program
    );
    return new Pipeline([...earlier, ...next.#programs].map(withPresentScope));
  }

  then<A = void, B = never>(
    onSuccess?: ((value: void) => A | PromiseLike<A>) | null,
    onFailure?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.#run().then(onSuccess, onFailure);
  }

  catch<B>(onFailure: (error: unknown) => B | PromiseLike<B>): Promise<void | B> {
    return this.#run().catch(onFailure);
  }

  finally(onEnd: () => void): Promise<void> {
    return this.#run().finally(onEnd);
  }

  [Symbol.asyncIterator](): AsyncIterator<string> {
    return this.lines().values();
  }

  /** The command line, as it could be pasted into a shell. */
  override toString(): string {
    this.#markUsed();
    return commandLine(...this.#programs);
  }

  [Symbol.for("Deno.customInspect")](): string {
    return `Command(${commandLine(...this.#programs)})`;
  }

  #refuseArguments(who: string, given: IArguments): void {
    this.#markUsed();
    checkArity(who, given, 0, 'options go in .with; for stderr, use .result() or .with({ stderr: "stdout" })');
  }

  #call(): Call {
    this.#markUsed();
    return callOf("$", this.#programs);
  }

  async #run(): Promise<void> {
    await runChecked(this.#call());
  }
}

addCommandHints(Pipeline.prototype);
