// The programs of a rehearsal: which answer a command gets, and which commands there were.

import { isAbsolute, nameOf } from "../disk/mod.ts";
import { mask, quote, quoteVisibly, quoteWord } from "../host/mod.ts";
import { type Answer, checkAnswer, type CommandCall, type StandIns } from "../process/mod.ts";
import { refuse } from "../shell/mod.ts";
import { Answers, forEver, type GiveUp, noAnswer } from "./answers.ts";
import type { RehearsalWorld } from "./types.ts";

interface Entry {
  readonly key: string;
  readonly words: readonly string[];
  readonly answers: Answers<Answer>;
}

/** Answers commands by their first words. */
export class Commands implements StandIns {
  readonly calls: CommandCall[] = [];
  /** The longest comes first. */
  readonly #entries: Entry[];
  readonly #giveUp: GiveUp;
  #isClosed = false;

  constructor(table: NonNullable<RehearsalWorld["commands"]>, giveUp: GiveUp) {
    this.#entries = Object.entries(table).map(entryOf)
      .sort((a, b) => b.words.length - a.words.length || b.words[0].length - a.words[0].length);
    this.#giveUp = giveUp;
  }

  /** The programs that have an answer, as their keys spell them. */
  get programs(): string[] {
    return this.#entries.map(({ words }) => words[0]);
  }

  answer(call: CommandCall): Answer {
    if (this.#isClosed) return forEver;
    this.calls.push(call);
    const spellings = spellingsOf(call.argv);
    const entry = this.#entries.find(({ words }) =>
      spellings.some((spelling) => words.every((word, i) => word === spelling[i]))
    );
    const answer = entry?.answers.take();
    if (answer !== undefined) return answer;
    const line = call.argv.map(mask).map(quoteVisibly).join(" ");
    this.#giveUp(noAnswer(`the command ${line}`, "commands", entry?.key ?? keyFor(call.argv), entry !== undefined));
    return forEver;
  }

  /** From now on no command is answered, so none has an effect on the test. */
  close(): void {
    this.#isClosed = true;
  }
}

function wordsIn(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

function entryOf([key, given]: [string, Answer | readonly Answer[]]): Entry {
  const words = wordsIn(key);
  if (words.length === 0) refuse("The commands of rehearse", "the first words of a command as each key", key);
  return { key, words, answers: new Answers(given, (answer) => checkAnswer(`The answer for ${quote(key)}`, answer)) };
}

/**
 * The ways in which a key may spell a command. Arguments are split at spaces too, so that a key can reach into the script
 * of `sh -c`, and they may have the quotes that messages show. A program at an absolute path also goes by its name.
 */
function spellingsOf([program, ...args]: readonly string[]): string[][] {
  const names = isAbsolute(program) ? [program, nameOf(program)] : [program];
  return names.flatMap((name) => [[name, ...args], [name, ...args].map(quoteWord)]).map((words) =>
    words.flatMap(wordsIn)
  );
}

/** A key to suggest: the program with its subcommand, or a shell with the first word of its script. */
function keyFor([program, ...args]: readonly string[]): string {
  const start = isAbsolute(program) ? nameOf(program) : program;
  const [first = "", second = ""] = args.flatMap(wordsIn);
  const isPlain = (word: string): boolean => /^[a-z][a-z:-]*$/.test(word) && mask(word) === word;
  if (first === "-c" && isPlain(second)) return `${start} -c ${second}`;
  return isPlain(first) ? `${start} ${first}` : start;
}
