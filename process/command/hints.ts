// What users of dax, zx, execa and Bun write from habit, and what to write here. None of it is part of the types.

import { blame } from "../../host/mod.ts";
import type { Hints } from "../../shell/mod.ts";

const NO_THROW = "use .code() or .ok() for the outcome, .result() for the output too, or the option okCodes";
const SILENCE = 'write .with({ stdout: "null", stderr: "null" }), or .with({ quiet: true }) to hide stderr alone';
const BACKGROUND = "write await using child = await command.start(), which has pid, exited and stop()";
const NO_SHELL = "$ runs no shell; use shells(script) for sh, or $`bash -c ${script}`";
const RETRY = "use retry from @std/async, as in retry(() => command.text())";

const ON_COMMANDS: Hints = {
  "nothrow noThrow throws": NO_THROW,
  "exitCode": "use await command.code()",
  "quiet": SILENCE,
  "stdout": 'use .text(), .lines() or .bytes() to get it, .to(path) to save it, or .with({ stdout: "null" or "tee" })',
  "stderr": 'use .result() to get it, or .with({ stderr: "null", "tee", "stdout" or { file } })',
  "stdio captureCombined all": 'write .with({ stdout, stderr }); { stderr: "stdout" } joins the two',
  "stdin stdinText": "write .with({ stdin })",
  "cwd": "write .with({ cwd })",
  "env": "write .with({ env: { NAME: value } })",
  "clearEnv": "write .with({ clearEnv: true })",
  "exportEnv": "a child cannot change the script's variables; use exportEnv(name, value) and cd(path)",
  "timeout": "write .with({ timeoutMs })",
  "signal abort": "write .with({ signal }), with the signal of an AbortController",
  "printCommand verbose": "write .with({ echo: true })",
  "spawn run kill pid": BACKGROUND,
  "buffer arrayBuffer blob": "use .bytes()",
  "iterable": "use .lines()",
  "pipeStdout": "use .pipe(command) or .to(path)",
};

const ON_TAGS: Hints = {
  "cd": "import cd, or write within({ cwd }, fn)",
  "cwd": "import pwd or cd, or write $.with({ cwd }) or within({ cwd }, fn)",
  "path": "paths are strings here; import the function for the job, such as readTextFile, ls, testpath or rm",
  "env": "write $.with({ env }) or within({ env }, fn), or import need and exportEnv",
  "verbose setPrintCommand": "write within({ echo: true }, fn), or make a preset with $.with({ echo: true })",
  "quiet stdio": 'write within({ stdout: "null", stderr: "null" }, fn), or make a preset with $.with',
  "nothrow throws": `on each command, ${NO_THROW}`,
  "timeout": "write within({ timeoutMs }, fn), or make a preset with $.with({ timeoutMs })",
  "preferLocal": 'write within({ extraPath: ["node_modules/.bin"] }, fn), or make a preset with $.with',
  "shell prefix postfix raw rawArg": NO_SHELL,
  "quote escape escapeArg": "a value is always exactly one argument, and needs no quoting",
  "sync s": "there are no synchronous commands; write await $`…`",
  "build$": "make a preset with $.with(options)",
  "log logLight logError logWarn": "import echo or err",
  "logStep logGroup progress": "import step, or progress for a stream",
  "sleep": "import sleep, which counts seconds",
  "which whichSync commandExists commandExistsSync": "import which",
  "confirm maybeConfirm": "import confirm",
  "prompt maybePrompt": "import ask",
  "select maybeSelect": "import choose",
  "request": "import download, or use fetch",
  "withRetries": RETRY,
};

/** For the options of commands. */
export const OPTION_HINTS: Hints = {
  "reject nothrow noThrow throws": NO_THROW,
  "timeout": "write timeoutMs",
  "forceKillAfterDelay": "write killAfterMs",
  "killSignal timeoutSignal": "a command is stopped by SIGTERM, and by SIGKILL after killAfterMs",
  "cancelSignal ac": "write signal, with an AbortSignal",
  "input": "write stdin",
  "inputFile": "write stdin: Bytes.input(path)",
  "stdio": "write stdin, stdout and stderr",
  "all": 'write stderr: "stdout"',
  "silent": 'write stdout: "null" and stderr: "null"',
  "verbose printCommand": "write echo: true",
  "extendEnv": "write clearEnv: true to start from no variables",
  "preferLocal localDir": 'write extraPath: ["node_modules/.bin"]',
  "shell": NO_SHELL,
  "lines": "use .lines() or inproc",
  "maxBuffer": "gathered output has no limit; use .lines() or .to(path) to keep memory flat",
  "detached halt": BACKGROUND,
  "sync": "there are no synchronous commands; use await",
  "retries retry": RETRY,
};

/** For the settings of `within`, which are defaults for only some of the options of commands. */
export const SCOPE_HINTS: Hints = {
  ...OPTION_HINTS,
  "reject nothrow noThrow throws": `on each command, ${NO_THROW}`,
  "stdio": "write stdout and stderr",
  "stdin input inputFile": "write .with({ stdin }) on each command",
  "signal cancelSignal ac": "make a preset with $.with({ signal }), or stop the work with fork",
  "clearEnv extendEnv": "make a preset with $.with({ clearEnv: true })",
  "killAfterMs forceKillAfterDelay": "make a preset with $.with({ killAfterMs })",
  "okCodes lingerMs pretend encoding onInvalid maxLineLength": "give it to a command, or make a preset with $.with",
};

/** Makes it an error to read or set each name in a table. A plain method could not catch `$.verbose = true`. */
function addHints<T extends object>(target: T, who: string, table: Hints): T {
  for (const names in table) {
    for (const name of names.split(" ")) {
      const refuse = (): never => {
        throw blame(new TypeError(`${who} has no .${name}: ${table[names]}`));
      };
      Object.defineProperty(target, name, { get: refuse, set: refuse });
    }
  }
  return target;
}

/** Adds the hints to the prototype of commands. */
export function addCommandHints(prototype: object): void {
  addHints(prototype, "A command", ON_COMMANDS);
}

const TAG_PROTOTYPE: object = addHints(Object.create(Function.prototype), "$", ON_TAGS);

/** Adds the hints to `$` or a preset of it. */
export function withTagHints<T extends object>(tag: T): T {
  return Object.setPrototypeOf(tag, TAG_PROTOTYPE);
}

/** What to write in place of `command.pipe(target)`, where the target is no command. */
export function pipeAdvice(target: unknown): string {
  if (typeof target === "string" || target instanceof URL) {
    return "to write a file, use .to(path); for a program, write .pipe($`…`)";
  }
  if (Array.isArray(target) && "raw" in target) return "write .pipe($`…`)";
  if (target instanceof WritableStream || target instanceof Deno.FsFile || target === Deno.stdout) {
    return 'use .to(path), .with({ stdout: "tee" }), or Bytes.inproc(…).pipeTo(writable)';
  }
  return "for stages, write .lines().pipe(…)";
}
