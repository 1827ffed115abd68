// All that a script reaches outside itself, apart from the disk and programs. A rehearsal has another world in its
// scope, so no function that goes through here needs to know which one it is in.

import { presentScope } from "./scope.ts";

/** What the library needs of stdin. */
export type WorldInput = Pick<Deno.FsFile, "read" | "isTerminal" | "setRaw">;

/** What the library needs of stdout and stderr. */
export type WorldOutput = Pick<Deno.FsFile, "write" | "writeSync" | "isTerminal">;

/** The script's surroundings. The library's timers follow its clock too: see `after` in shell/pace.ts. */
export interface World {
  readonly args: readonly string[];
  readonly stdin: WorldInput;
  readonly stdout: WorldOutput;
  readonly stderr: WorldOutput;
  /** The status with which the script ends, unless `exit` is given another. */
  exitCode: number;
  /** What to undo when this world ends. The real one has none here, since host/ending/ looks after those. */
  readonly cleanups?: Set<{ now(hurry: boolean, isForced?: boolean): void }>;
  /** A variable as it is outside any scope. */
  variable(name: string): string | undefined;
  variables(): Record<string, string>;
  /** The working directory outside any scope. */
  cwd(): string;
  hostname(): string;
  /** Whether the script holds the whole of a permission. */
  isGranted(permission: Deno.PermissionDescriptor): boolean;
  /** Whether a program counts as being at an absolute path, although the disk has no file there. */
  standsInAt(path: string): boolean;
  /** Prints a line of the library's own on stderr. */
  tell(line: string): void;
  fetch(url: URL, init: RequestInit): Promise<Response>;
  /** The time of day, as `Date.now` gives it. */
  readonly now: () => number;
  /** Milliseconds by a clock that never jumps, as `performance.now` gives them. */
  elapsed(): number;
  /** Ends the script. A rehearsal runs its `cleanups`, and then throws an error that `exitCodeOf` knows. */
  exit(code: number): never;
  /** Learns of an error that is to end the script if nothing catches it, even in a timer's callback. */
  expectUncaught(error: Error): void;
}

const realWorld: World = {
  get args(): string[] {
    return Deno.args;
  },
  stdin: Deno.stdin,
  stdout: Deno.stdout,
  stderr: Deno.stderr,
  get exitCode(): number {
    return Deno.exitCode;
  },
  set exitCode(code: number) {
    Deno.exitCode = code;
  },
  variable: (name) => Deno.env.get(name),
  variables: () => Deno.env.toObject(),
  cwd: () => Deno.cwd(),
  hostname: () => Deno.hostname(),
  isGranted(permission): boolean {
    const { state, partial } = Deno.permissions.querySync(permission);
    return state === "granted" && !partial;
  },
  standsInAt: () => false,
  tell: (line) => console.error("%s", line),
  fetch: (url, init) => fetch(url, init),
  now: () => Date.now(),
  elapsed: () => performance.now(),
  exit: (code) => Deno.exit(code),
  expectUncaught(): void {},
};

let hasOtherWorlds = false;

/** Comes before the first rehearsal. Until then no scope is asked, which would slow each printed line. */
export function expectOtherWorlds(): void {
  hasOtherWorlds = true;
}

/** The world of the calling code. */
export function world(): World {
  return hasOtherWorlds && presentScope()?.world as World | undefined || realWorld;
}

/** State of which each world has its own, so that parallel rehearsals never meet. It is made at its first use. */
export function perWorld<T extends object>(make: () => T): () => T {
  let real: T | undefined;
  const others = new WeakMap<World, T>();
  return () => {
    const present = world();
    if (present === realWorld) return real ??= make();
    if (!others.has(present)) others.set(present, make());
    return others.get(present)!;
  };
}

/** What `exit` throws in a rehearsal, where it cannot end the process. */
export class RehearsedExit extends Error {
  override name = "RehearsedExit";
  readonly status: number;

  constructor(status: number) {
    super(`The rehearsed script has ended with status ${status}`);
    this.status = status;
  }
}

/** The status of the rehearsed `exit` that an error stands for, if it does. */
export function exitCodeOf(error: unknown): number | undefined {
  return error instanceof RehearsedExit ? error.status : undefined;
}
