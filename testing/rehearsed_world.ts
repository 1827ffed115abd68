// One rehearsal: the world that its script sees, and how that ends.

import { type Disk, hasSeparator, join } from "../disk/mod.ts";
import {
  asItIs,
  type Cleanup,
  encodeUtf8,
  expectOtherWorlds,
  ifPossible,
  inScope,
  makeWay,
  mask,
  onWindows,
  prepareContexts,
  quietEndingOf,
  RehearsedExit,
  type Scope,
  tell,
  type World,
  world,
} from "../host/mod.ts";
import { ignore } from "../shell/mod.ts";
import { type MadeUpClock, setClockLookup } from "../shell/pace.ts";
import { forEver } from "./answers.ts";
import { checkWorld } from "./check_world.ts";
import { Clock, MOST_WAITS } from "./clock.ts";
import { Commands } from "./commands.ts";
import { RehearsalDisk } from "./disk.ts";
import { Downloads } from "./downloads.ts";
import { filesOn, plantAll } from "./files.ts";
import { groundOf, inWorkingFolder, WORKING_FOLDER } from "./ground.ts";
import { GatheredOutput, GivenInput } from "./streams.ts";
import type { Rehearsal, RehearsalWorld } from "./types.ts";
import { whenUncaught } from "./uncaught.ts";

const DEFAULT_PATH = "/usr/bin";
/** What is the rehearsal's own needs no permission. The rest would let the library ask the real system. */
const GRANTED: readonly string[] = ["read", "write", "env"];

await prepareContexts();
expectOtherWorlds();
setClockLookup((): MadeUpClock | undefined => (world() as Partial<RehearsedWorld>).clock);

/** How a script ended: with a value, with only its exit code, or with an error that fails the rehearsal. */
type Ending = { value?: unknown } | { error: unknown };

class RehearsedWorld implements World {
  readonly args: readonly string[];
  readonly stdin: GivenInput;
  readonly stdout = new GatheredOutput();
  readonly stderr = new GatheredOutput();
  readonly cleanups = new Set<Cleanup>();
  readonly clock: Clock;
  exitCode = 0;
  readonly #start: number;
  readonly #variables: Map<string, string>;
  readonly #commands: Commands;
  readonly #programs: Set<string>;
  readonly #downloads: Downloads;
  readonly #realFiles = new DisposableStack();
  readonly #disk: Disk;
  readonly #scope: Scope;
  readonly #outcome = Promise.withResolvers<Rehearsal<unknown>>();
  #isOver = false;

  constructor(
    { files = {}, from, commands = {}, downloads = {}, args = [], env = {}, stdin = "", now }: RehearsalWorld,
  ) {
    const giveUp = (error: Error): void => this.#end({ error });
    this.args = [...args];
    this.stdin = new GivenInput(stdin);
    this.clock = new Clock(() =>
      giveUp(new Error(`The rehearsal has waited ${MOST_WAITS} times, and seems never to end`))
    );
    this.#start = now?.getTime() ?? world().now();
    this.#variables = new Map([["PATH", DEFAULT_PATH], ...Object.entries(env)]);
    this.#commands = new Commands(commands, giveUp);
    this.#programs = pathsOf(this.#commands.programs, this.#variables.get("PATH")!);
    this.#downloads = new Downloads(downloads, giveUp);
    const disk = this.#disk = new RehearsalDisk(groundOf(from, this.#start, this.#realFiles), this);
    plantAll(disk, { [join(env.TMPDIR || disk.temporaryFolder(), "")]: "", ...files });
    const state = { cwd: WORKING_FOLDER, env: new Map(Object.entries(env)) };
    this.#scope = { state, defaults: {}, disk, standIns: this.#commands, world: this };
  }

  /** Runs the script until it returns, throws or exits. */
  async run(work: () => unknown): Promise<Rehearsal<unknown>> {
    // The await is inside, since it is what runs a command that `work` returns.
    inScope(this.#scope, async () => await work()).then((value) => this.#end({ value }), (error) => this.#endBy(error));
    try {
      return await this.#outcome.promise;
    } finally {
      await this.clock.atRest();
      this.#realFiles.dispose();
    }
  }

  variable(name: string): string | undefined {
    return this.#variables.get(name);
  }

  variables(): Record<string, string> {
    return Object.fromEntries(this.#variables);
  }

  cwd(): string {
    return WORKING_FOLDER;
  }

  hostname(): string {
    return "localhost";
  }

  isGranted({ name }: Deno.PermissionDescriptor): boolean {
    return GRANTED.includes(name);
  }

  standsInAt(path: string): boolean {
    return this.#programs.has(withoutDots(path));
  }

  tell(line: string): void {
    this.stderr.writeSync(encodeUtf8(`${line}\n`));
  }

  fetch(url: URL, init: RequestInit): Promise<Response> {
    return this.#isOver ? forEver() : this.#downloads.fetch(url, init);
  }

  readonly now = (): number => this.#start + this.clock.elapsed;

  elapsed(): number {
    return this.clock.elapsed;
  }

  exit(code: number): never {
    if (!this.#isOver) this.exitCode = code;
    this.#end({});
    throw this.#unwinding();
  }

  expectUncaught(error: Error): void {
    whenUncaught(error, () => this.#endBy(error));
  }

  /** Ends as the script would if nothing caught this error. */
  #endBy(error: unknown): void {
    if (this.#isOver) return;
    const quietly = quietEndingOf(error);
    if (!quietly) return this.#end({ error });
    inScope(this.#scope, () => quietly.message === undefined || tell(mask(quietly.message)));
    this.exitCode = quietly.code;
    this.#end({});
  }

  /**
   * Takes the result at once. A real `exit` runs no `catch` or `finally`, and ends all tasks. Here those cannot be kept
   * from running, but what they do no longer shows.
   */
  #end(ending: Ending): void {
    if (this.#isOver) return;
    this.#isOver = true;
    inScope(this.#scope, () => {
      makeWay();
      for (const cleanup of [...this.cleanups].reverse()) ifPossible(() => cleanup.now(false, "error" in ending));
    });
    this.clock.stop();
    this.stdin.close();
    this.#commands.close();
    const refusal = this.#unwinding();
    const [stdout, stderr] = [this.stdout.close(refusal), this.stderr.close(refusal)];
    if ("error" in ending) return this.#outcome.reject(ending.error);
    const commands = this.#commands.calls.map((call) => ({ ...call }));
    const result = { value: ending.value, code: this.exitCode, stdout, stderr, commands };
    this.#outcome.resolve(Promise.try(() => ({ ...result, files: filesOn(this.#disk) })));
  }

  /** The error that unwinds what is left of the script. */
  #unwinding(): Error {
    const error = new RehearsedExit(this.exitCode);
    whenUncaught(error, ignore);
    return asItIs(error) as Error;
  }
}

function withoutDots(path: string): string {
  return path.replace(/\/\.?(?=\/)/g, "");
}

/** Where `which` finds programs: a bare name in the last folder on PATH, and a path where it says. */
function pathsOf(programs: readonly string[], searchPath: string): Set<string> {
  const folder = searchPath.split(onWindows ? ";" : ":").at(-1)!;
  const paths = programs.map((program) => hasSeparator(program) ? program : join(folder, program));
  return new Set(paths.map((path) => withoutDots(inWorkingFolder(path))));
}

/** Does the work of `rehearse`. */
export function run<T>(given: RehearsalWorld, work: () => T | PromiseLike<T>): Promise<Rehearsal<T>> {
  checkWorld(given);
  return new RehearsedWorld(given).run(work) as Promise<Rehearsal<T>>;
}
