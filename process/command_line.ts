// Shows a command in the form that a POSIX shell would read back as the same words.

import type { Job } from "./job.ts";

const PLAIN = /^(?!=)[\w@%+=:,./-]+$/;
/** What a shell takes for an assignment or a keyword when it stands first. */
const NOT_A_PROGRAM = /=|^%|^(case|coproc|do|done|elif|else|esac|fi|for|function|if|in|select|then|time|until|while)$/;

function quoteWord(word: string, index: number): string {
  const plain = PLAIN.test(word) && !(index === 0 && NOT_A_PROGRAM.test(word));
  return plain ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The whole command line of a job. */
export function commandLine({ command, args, script }: Pick<Job, "command" | "args" | "script">): string {
  return script?.args.length === 0 ? script.text : [command, ...args].map(quoteWord).join(" ");
}

/** The command line for a message, cut short if it is very long. */
export function briefly(job: Parameters<typeof commandLine>[0]): string {
  const line = commandLine(job);
  return `\`${line.length > 1000 ? `${line.slice(0, 1000)}…` : line}\``;
}
