// What `rehearse` takes and gives.

import type { Answer, CommandCall } from "../process/mod.ts";

/** A file of a rehearsal: its text or bytes, those with a mode, or a symbolic link. */
export type RehearsalFile = string | Uint8Array | { content?: string | Uint8Array; mode?: number } | { link: string };

/** What a server answers in a rehearsal: a body, or an HTTP status with none. */
export type RehearsalDownload = string | Uint8Array | { status: number };

/** All that exists in a rehearsal. */
export interface RehearsalWorld {
  /** Files by their paths, which start at the working folder, `/project`. A final slash makes a folder. */
  files?: Readonly<Record<string, RehearsalFile>>;
  /** A real folder that lies beneath `files` as the working folder. It is only read. */
  from?: string | URL;
  /** Answers by the first words of a command. The longest match wins, and an array's answers are used in turn. */
  commands?: Readonly<Record<string, Answer | readonly Answer[]>>;
  /** Answers by URL. One with no query stands for every query, and an array's answers are used in turn. */
  downloads?: Readonly<Record<string, RehearsalDownload | readonly RehearsalDownload[]>>;
  /** The command line. */
  args?: readonly string[];
  /** The variables. Besides these there is only `PATH`. */
  env?: Readonly<Record<string, string>>;
  /** The script's input, from which prompts read too: text, bytes, or an array of lines. */
  stdin?: string | Uint8Array | readonly string[];
  /** When the clock starts. Default: the present time. */
  now?: Date;
}

/** How a rehearsal went. */
export interface Rehearsal<T> {
  /** What the function gave, unless the script ended before that. */
  value: T | undefined;
  /** The script's exit code. */
  code: number;
  /** What the script and its commands printed on stdout. */
  stdout: string;
  /** What they printed on stderr, with the library's own messages. */
  stderr: string;
  /** Each program that would have started, in order. */
  commands: CommandCall[];
  /** Every file at the end, in sorted order. One outside the working folder has its absolute path. */
  files: Record<string, string | Uint8Array | { link: string }>;
}
