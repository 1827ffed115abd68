// A line break in the template of `$` only separates words, so a pasted script would run as one command. This tells
// such a script from one command that is wrapped. The lists are fixed, so that the answer is the same on every machine.

const setOf = (names: string): ReadonlySet<string> => new Set(names.split(" "));

/** Programs that would take the words of a second command for files, and change them. */
const CHANGE_FILES = "rm rmdir unlink shred trash cp mv ln install rsync scp mkdir mkfifo touch truncate tee " +
  "chmod chown chgrp gzip gunzip bzip2 xz zstd";
/** Commands that do something useful with no arguments. */
const STAND_ALONE = "ls pwd make ninja yarn cd popd echo date exit sync wait clear true false whoami pytest tsc";
/** The rest. Alone on a line, such a word is more likely a name, as `test` and `docker` are of folders. */
const NEED_ARGUMENTS =
  "pushd export unset set source eval exec test printf read umask trap kill pkill sleep sudo doas " +
  "env xargs which if for while cat head tail grep rg sed awk sort uniq wc cut tr find diff patch jq du df stat " +
  "tar zip unzip curl wget ssh git gh svn hg npm npx pnpm bun bunx deno node python python3 pip pip3 uv ruby gem " +
  "bundle perl php composer go cargo rustc java mvn gradle dotnet cmake gcc cc clang sh bash zsh docker podman " +
  "docker-compose kubectl helm terraform aws gcloud az apt apt-get dnf yum apk brew systemctl mount umount " +
  "time timeout nice nohup command g++ clang++ eslint prettier tsx vite vitest jest webpack rollup esbuild ruff mypy";

const FILE_TOOLS = setOf(CHANGE_FILES);
const BARE_COMMANDS = setOf(STAND_ALONE);
const COMMANDS = setOf(`${CHANGE_FILES} ${STAND_ALONE} ${NEED_ARGUMENTS}`);
/** Programs that run the command which their arguments spell. */
const WRAPPERS = setOf("sudo doas env nice nohup time timeout xargs busybox command exec");
/** Their options whose value is the name of a user or a group, such as `git`. */
const NAMES_USER = /^(-[ug]|--user|--group)$/;
const LINE_START = /^[ \t]*(?:\w+=(?:"[^"]*"|'[^']*'|[^\s"'])*[ \t]+)*([\w+-]+)([ \t]*)([^]?)/;

/** The command that a line seems to start with, after any variables. `text` runs to the template's end. */
export function commandAt(text: string): string | undefined {
  const [, word, gap, next] = LINE_START.exec(text) ?? [];
  const isAlone = next === "" || next === "\n" || next === "\r";
  return (isAlone ? BARE_COMMANDS.has(word) : gap !== "" && COMMANDS.has(word)) ? word : undefined;
}

/** The file tool that these words run, if they run one. */
export function fileToolIn(words: readonly string[]): string | undefined {
  const names = words.map((word) => word.slice(word.lastIndexOf("/") + 1));
  const isWrapped = (name: string, i: number): boolean =>
    COMMANDS.has(name) && !WRAPPERS.has(name) && !NAMES_USER.test(words[i - 1]);
  const program = WRAPPERS.has(names[0]) ? names.find(isWrapped) : names[0];
  return program !== undefined && FILE_TOOLS.has(program) ? program : undefined;
}
