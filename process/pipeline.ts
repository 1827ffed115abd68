import { explain } from "../host/errors.ts";
import type { Printable } from "../io/text/line_writer.ts";
import { refuse } from "../shell/checks.ts";
import type { Cursor } from "../shell/cursor.ts";
import type { Shell } from "../shell/shell.ts";
import { ownSources } from "../shell/source.ts";
import { Stage } from "../shell/stage.ts";
import { type Call, feedOf, procCall } from "./call.ts";
import type { Command, CommandTag } from "./command.ts";
import { commandLine, outputName } from "./job.ts";
import { AS_BYTES, AS_TEXT, type CapturedWithErr } from "./level.ts";
import { checkCommandOptions, COMMAND_OPTIONS, type CommandOptions } from "./options.ts";
import { run } from "./run.ts";
import { wordsOf } from "./template.ts";

/** One program in a pipeline. */
interface Link {
  command: string;
  args: string[];
  options: CommandOptions;
}

function merged(base: CommandOptions, more: CommandOptions): CommandOptions {
  checkCommandOptions(".with", more, COMMAND_OPTIONS);
  return { ...base, ...more, env: { ...base.env, ...more.env } };
}

function refuseSecondInput({ command, options }: Link): void {
  if (options.stdin !== undefined) throw new TypeError(`Cannot pipe into ${command}: it has the option stdin already`);
}

/** Makes the call of the last program, whose stdin is the output of the one before, and so on. */
function chain(
  links: readonly Link[],
  { source, errorLog }: { source?: Cursor<unknown>; errorLog?: Uint8Array[] } = {},
): Call {
  if (source) refuseSecondInput(links[0]);
  const echo = links.some(({ options }) => options.echo);
  const shown = echo ? links.map(commandLine).join(" | ") : undefined;
  return links.reduce<Call | undefined>((previous, link, index) => {
    const last = index === links.length - 1;
    const call = procCall("$", link.command, link.args, { ...link.options, echo: echo && last });
    const stdin = previous ? AS_BYTES.cursor(previous) : source ? feedOf(link.command, source) : call.stdin;
    return { ...call, stdin, errorLog, shown };
  }, undefined)!;
}

class Pipeline extends Stage<Printable | Uint8Array, string> implements Command {
  readonly #links: readonly Link[];

  constructor(links: readonly Link[]) {
    super((source) => AS_TEXT.cursor(chain(links, { source })));
    this.#links = links;
    ownSources.set(this, () => AS_TEXT.cursor(chain(links)));
  }

  async text(): Promise<string> {
    const { stdout } = await AS_TEXT.capture(chain(this.#links), true);
    return stdout.slice(0, stdout.endsWith("\r\n") ? -2 : stdout.endsWith("\n") ? -1 : undefined);
  }

  async json<T>(): Promise<T> {
    const text = await this.text();
    try {
      return JSON.parse(text);
    } catch (error) {
      throw explain(error, `read ${outputName(this.#links.at(-1)!, "stdout")} as JSON`);
    }
  }

  async bytes(): Promise<Uint8Array<ArrayBuffer>> {
    return (await AS_BYTES.capture(chain(this.#links), true)).stdout;
  }

  lines(): Shell<string> {
    return AS_TEXT.stream(chain(this.#links));
  }

  async result(): Promise<CapturedWithErr<string>> {
    return await AS_TEXT.captureWithErr(chain(this.#links, { errorLog: [] }));
  }

  with(options: CommandOptions): Command {
    return new Pipeline(this.#links.map((link, index) => ({
      ...link,
      options: merged(link.options, index === 0 ? options : { ...options, stdin: undefined }),
    })));
  }

  pipe(next: Command): Command {
    if (!(next instanceof Pipeline) || arguments.length > 1) {
      refuse("The .pipe of a command", "one other command", next, "for stages, write .lines().pipe(…)");
    }
    refuseSecondInput(next.#links[0]);
    return new Pipeline([...this.#links, ...next.#links]);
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
    return this.#links.map(commandLine).join(" | ");
  }

  [Symbol.for("Deno.customInspect")](): string {
    return `Command(${this})`;
  }

  async #run(): Promise<void> {
    await run(chain(this.#links), { check: true });
  }
}

/** Makes `$`, or a preset of it. */
export function tagWith(options: CommandOptions): CommandTag {
  const tag = (template: TemplateStringsArray, ...values: unknown[]): Command => {
    const [command, ...args] = wordsOf(template, values);
    return new Pipeline([{ command, args, options }]);
  };
  return Object.assign(tag, { with: (more: CommandOptions) => tagWith(merged(options, more)) });
}
