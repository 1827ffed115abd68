// The script's stdout and stderr have several users, of which the library's own messages are one. Those that hold
// something back, or keep lines at the foot of the terminal, are told here when another is about to write.

import { isGranted } from "./permissions.ts";
import { mask } from "./secret.ts";
import { perWorld, world } from "./world.ts";

/** Something that has to step aside for other output. */
interface Occupant {
  /** Writes what it has gathered, or erases what it has drawn. */
  makeWay(): void;
  /** Learns that the screen is lent out, so that it must not draw, or that it has come back. */
  lent?(isLent: boolean): void;
}

const screen = perWorld(() => ({ occupants: new Set<Occupant>(), loans: 0 }));

/** Whether stderr is a terminal that takes colours and can move its cursor. TERM counts only if it may be read. */
export function canDraw(): boolean {
  return world().stderr.isTerminal() &&
    !(isGranted({ name: "env", variable: "TERM" }) && world().variable("TERM") === "dumb");
}

/** Adds an occupant, and returns the function that removes it. */
export function occupy(occupant: Occupant): () => void {
  const { occupants } = screen();
  occupants.add(occupant);
  return () => void occupants.delete(occupant);
}

/** Comes before each write of the library's to stdout or stderr. */
export function makeWay(): void {
  for (const occupant of screen().occupants) occupant.makeWay();
}

/** Whether a child or a prompt may write at any moment. */
export function isLent(): boolean {
  return screen().loans > 0;
}

/** Hands the screen to a child that inherits an output, or to a prompt. Returns the function that takes it back. */
export function lendScreen(): () => void {
  makeWay();
  const lent = screen();
  if (lent.loans++ === 0) { for (const occupant of lent.occupants) occupant.lent?.(true); }
  let returned = false;
  return () => {
    if (returned) return;
    returned = true;
    if (--lent.loans === 0) { for (const occupant of lent.occupants) occupant.lent?.(false); }
  };
}

/** Prints a line on stderr. */
export function tell(line: string): void {
  try {
    makeWay();
    world().tell(line);
  } catch {
    // A closed stderr is no reason to fail.
  }
}

/** Prints a warning on stderr, without the secrets that a path or a command in it may hold. */
export function warn(message: string): void {
  tell(`warning: ${mask(message)}`);
}
