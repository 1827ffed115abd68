// Runs a script under a pseudo-terminal, which script(1) provides.

import { assert, encode, idsIn, isAlive, read, scriptArguments, sh, start, until } from "./support.ts";

export const KEYS = { enter: "\r", ctrlC: "\x03", ctrlD: "\x04", backspace: "\x7f", up: "\x1b[A", down: "\x1b[B" };

/** Stands where the user's shell would. Unlike a shell, it can tell death by a signal from an exit code. */
const PARENT = `
  const [notes, program, ...args] = Deno.args;
  for (const signal of ["SIGINT", "SIGQUIT"]) Deno.addSignalListener(signal, () => {});
  const stty = () => new Deno.Command("stty", { args: ["-g"], stdin: "inherit" }).outputSync().stdout.join();
  const before = stty();
  const child = new Deno.Command(program, { args, stdin: "inherit" }).spawn();
  Deno.writeTextFileSync(notes + "/pid", child.pid + "\\n");
  const { code, signal } = await child.status;
  Deno.writeTextFileSync(notes + "/end", JSON.stringify({ code, signal, restored: stty() === before }));
  Deno.exit();`;

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/**
 * Starts a script in `dir` with a terminal as its stdin, stdout and stderr, for `await using`. `flags`, `args`, `env`
 * and `around` are those of `script`. NO_COLOR is set unless `env` empties it.
 */
export async function onTerminal(dir, code, { columns = 80, rows = 24, flags, args = [], env, around } = {}) {
  const notes = Deno.makeTempDirSync({ prefix: "terrapin-terminal-" });
  Deno.writeTextFileSync(`${notes}/parent.js`, PARENT);
  const parent = [Deno.execPath(), "run", "-q", "--no-config", "--allow-all", `${notes}/parent.js`, notes];
  const command = [
    ...around ? ["sh", "-c", around, "sh"] : [],
    Deno.execPath(),
    ...scriptArguments(notes, code, flags),
  ];
  const line = `stty cols ${columns} rows ${rows}; tty > ${quoted(`${notes}/tty`)}; ` +
    `exec ${[...parent, ...command, ...args].map(quoted).join(" ")}`;
  const child = start("script", ["-qec", line, "/dev/null"], {
    cwd: dir,
    env: { SHELL: "/bin/sh", TERM: "xterm-256color", ...env },
    stderr: "inherit",
  });
  const keyboard = child.stdin.getWriter();
  let output = "";
  let seen = 0;
  const closed = (async () => {
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) output += text;
    await child.status;
    await keyboard.close().catch(() => {});
  })();
  const [pid] = await idsIn(`${notes}/pid`);
  const stty = (words) => sh(dir, `stty ${words} < ${read(`${notes}/tty`).trim()}`);
  const waitUntil = (condition, what) =>
    until(condition).catch(() => assert(false, `waited in vain for ${what}, and saw ${JSON.stringify(output)}`));

  return {
    /** The script's process, or that of `around`. */
    pid,
    /** All that the terminal has been sent, with its control codes. Lines end in CRLF. */
    get output() {
      return output;
    },
    /** Waits for a string or a RegExp to appear after the one that was last waited for. */
    async waitFor(wanted) {
      const pattern = typeof wanted === "string" ? new RegExp(RegExp.escape(wanted)) : wanted;
      await waitUntil(() => pattern.test(output.slice(seen)), wanted);
      const match = pattern.exec(output.slice(seen));
      seen += match.index + match[0].length;
      return match;
    },
    type: (keys) => keyboard.write(encode(keys)),
    resize: (columns, rows) => stty(`cols ${columns} rows ${rows}`),
    /** The terminal's present settings, as words such as "echo" and "-icanon". */
    settings: async () => (await stty("-a")).split(/[\s;]+/),
    /** Waits for the end. `restored` tells whether `stty` finds the settings as they were at the start. */
    async ended() {
      await waitUntil(() => !isAlive(pid), "the end");
      await closed;
      return { ...JSON.parse(read(`${notes}/end`)), output };
    },
    async [Symbol.asyncDispose]() {
      if (isAlive(pid)) Deno.kill(pid, "SIGKILL");
      await closed;
      Deno.removeSync(notes, { recursive: true });
    },
  };
}
