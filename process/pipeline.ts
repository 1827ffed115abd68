// The commands that `$` makes.

import { type PathLike, placeOf } from "../disk/mod.ts";
import {
  blame,
  blamingCaller,
  expectRun,
  explain,
  failure,
  inScope,
  mask,
  presentScope,
  type Scope,
  siteOfCaller,
} from "../host/mod.ts";
import type { Printable } from "../io/text/line_writer.ts";
import { compileMatcher } from "../pattern/matcher.ts";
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
} from "../shell/mod.ts";
import { startInBackground } from "./background.ts";
import { isSuccess } from "./child.ts";
import type { Command, CommandTag, Started, StartOptions } from "./command.ts";
import { pipeAdvice, withCommandHabits, withTagHabits } from "./habits.ts";
import { runInto } from "./into_file.ts";
import { briefly, type Call, callOf, commandLine, fileSpotOf, outputName, planOf, type Program } from "./job.ts";
import { type CommandOptions, overlaid, type Settings, settingsOf, type WithSecrets } from "./options.ts";
import { AS_BYTES, AS_TEXT, type CapturedWithErr, run, runChecked } from "./run.ts";
import { wordsOf } from "./template.ts";

function refuseSecondInput(program: Program): void {
  if (program.settings.stdin === undefined) return;
  throw new TypeError(`Cannot pipe into ${briefly(program)}: it has the option stdin already`);
}

/** The same program, in the present scope if it has none. One that is handled in a dry run stays dry. */
function adopted(program: Program): Program {
  return { ...program, scope: inScope(program.scope, presentScope) };
}

class Pipeline extends Stage<Printable | Uint8Array, string> implements Command {
  readonly #programs: readonly Program[];
  /** Withdraws the warning that it was never run. */
  readonly #use: () => void;

  static {
    markAsSource(this.prototype, function (): Cursor<string> {
      return AS_TEXT.cursor(this.#call(), true);
    });
  }

  constructor(programs: readonly Program[]) {
    super((source) => {
      this.#use();
      refuseSecondInput(programs[0]);
      return AS_TEXT.cursor(callOf(briefly(programs[0]), programs, source));
    });
    this.#programs = programs;
    this.#use = expectRun(() => `${briefly(...programs)} was never run: is an await missing?`, programs[0].site);
  }

  async text(): Promise<string> {
    this.#takeNothing(".text", arguments);
    const stdout = await AS_TEXT.output(this.#call());
    return stdout.slice(0, stdout.endsWith("\r\n") ? -2 : stdout.endsWith("\n") ? -1 : undefined);
  }

  async json<T>(): Promise<T> {
    this.#takeNothing(".json", arguments);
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
    this.#takeNothing(".bytes", arguments);
    return await AS_BYTES.output(this.#call());
  }

  lines(): Shell<string> {
    this.#takeNothing(".lines", arguments);
    return AS_TEXT.stream(this.#call());
  }

  async result(): Promise<CapturedWithErr<string>> {
    this.#takeNothing(".result", arguments);
    return await AS_TEXT.captureWithErr(this.#call());
  }

  async code(): Promise<number> {
    this.#takeNothing(".code", arguments);
    return (await run(this.#call())).code;
  }

  async ok(): Promise<boolean> {
    this.#takeNothing(".ok", arguments);
    return isSuccess(await run(this.#call()), this.#programs.at(-1)!.settings.okCodes);
  }

  async to(path: PathLike): Promise<void> {
    this.#use();
    const { append = false } = optionsIn<{ append: boolean }>(".to", arguments, 1, ["append"]);
    checkFlag("The append of .to", append);
    const into = fileSpotOf({ place: placeOf(".to", path), append });
    await runInto(planOf(this.#call()), into);
  }

  async start(): Promise<Started> {
    this.#use();
    const { ready, readyTimeoutMs } = optionsIn<StartOptions>(".start", arguments, 0, ["ready", "readyTimeoutMs"]);
    if (readyTimeoutMs !== undefined) checkAmount("The readyTimeoutMs of .start", readyTimeoutMs);
    const readiness = ready === undefined || typeof ready === "function"
      ? ready
      : { matches: compileMatcher("The ready of .start", ready).run, isLiteral: typeof ready === "string" };
    return await startInBackground(planOf(this.#call()), readiness, readyTimeoutMs);
  }

  with(options: WithSecrets<CommandOptions>): Command {
    this.#use();
    checkArity(".with", arguments, 1);
    const settings = settingsOf(".with", options);
    if (settings.stdin instanceof Pipeline) settings.stdin.#use();
    return new Pipeline(this.#programs.map((program, index, { length }) => {
      const own = { ...settings };
      if (index > 0) delete own.stdin;
      if (index < length - 1) delete own.stdout;
      return { ...adopted(program), settings: overlaid(program.settings, own) };
    }));
  }

  pipe(next: Command): Command {
    this.#use();
    if (!(next instanceof Pipeline)) {
      return blamingCaller(() => refuse("The .pipe of a command", "one other command", next, pipeAdvice(next)));
    }
    next.#use();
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
    return new Pipeline([...earlier, ...next.#programs].map(adopted));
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
    this.#use();
    return commandLine(...this.#programs);
  }

  [Symbol.for("Deno.customInspect")](): string {
    return `Command(${commandLine(...this.#programs)})`;
  }

  #takeNothing(who: string, given: IArguments): void {
    this.#use();
    checkArity(who, given, 0, 'options go in .with; for stderr, use .result() or .with({ stderr: "stdout" })');
  }

  #call(): Call {
    this.#use();
    return callOf("$", this.#programs);
  }

  async #run(): Promise<void> {
    await runChecked(this.#call());
  }
}

withCommandHabits(Pipeline.prototype);

/** Makes `$`, or a preset of it. A command takes the scope where it is made, or else that of its preset. */
export function tagWith(settings: Settings = {}, origin?: Scope): CommandTag {
  const scopeNow = (): Scope | undefined => {
    const present = presentScope();
    return origin ? inScope(origin, () => inScope(present, presentScope)) : present;
  };
  const tag = (template: TemplateStringsArray, ...values: unknown[]): Command => {
    const [command, ...args] = blamingCaller(() => wordsOf(template, values));
    return new Pipeline([{ command, args, settings, scope: scopeNow(), site: siteOfCaller() }]);
  };
  return withTagHabits(Object.assign(tag, {
    with(options: WithSecrets<CommandOptions>): CommandTag {
      checkArity("$.with", arguments, 1);
      return tagWith(overlaid(settings, settingsOf("$.with", options)), scopeNow());
    },
  }));
}
