// What a public function says of a change that it is about to make.

import type { Outcome } from "../picture/assume.ts";
import type { Place } from "../place.ts";
import { spell, type Word } from "./words.ts";

/** A shell command. One that depends on how the work went is a function, which is called afterwards. */
export type Line = readonly Word[] | (() => readonly Word[]);

/** One change to the disk, as a user would name it. */
export interface Action {
  /** Gives the command that would do the same. It is called before the work, and only if the line may be printed. */
  command(): Line;
  /** The path that changes. */
  target: Place;
  /** What is there afterwards, if that may be something else than before. */
  leaves?: Outcome;
  /** What is copied or moved to the target. */
  source?: Place;
  /** Whether the source is gone afterwards. */
  moves?: boolean;
  /** Whether missing folders above the target are made too. */
  makesParents?: boolean;
  /** Whether the target has a name that was made up just now, so that nothing can be there. */
  isFresh?: boolean;
  /** How the script gives the target its content, if it does: `"open"` is through a handle, and so has no diff. */
  writes?: "replace" | "append" | "edit" | "open";
}

/** Spells as much of a line as is known now. The function gives the whole. */
export function prepareLine({ command }: Action): () => string {
  const line = command();
  if (typeof line === "function") return () => spell(line());
  const text = spell(line);
  return () => text;
}

/** The action that writes a file from the script. */
export function writing(target: Place, writes: "replace" | "append"): Action {
  return {
    command: () => ["cat", { syntax: writes === "append" ? ">>" : ">" }, target],
    target,
    leaves: "file",
    writes,
  };
}
