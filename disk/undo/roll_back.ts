// Undoes all the steps of a transaction, newest first, and goes on as far as is safe past one that fails.

import { causeOf, ifPossible, quote, tried, warn } from "../../host/mod.ts";
import { disk } from "../present.ts";
import { removeOwn } from "../remove_own.ts";
import type { Journal, Noted } from "./journal.ts";
import type { Keeper } from "./keeper.ts";
import { isWithin } from "./locate.ts";
import { Restorer, type SetAside } from "./restorer.ts";
import type { Moved, Step } from "./steps.ts";
import type { Temporary } from "./temporaries.ts";
import { ifKnown } from "./traces.ts";

/** A step that is still to be undone. */
export interface Failure {
  readonly step: Step;
  readonly cause: string;
}

/** How undoing went. */
export interface Rollback {
  /** How many paths are as they were again. */
  readonly restored: number;
  /** Newest first. */
  readonly failures: readonly Failure[];
  readonly setAside: readonly SetAside[];
  readonly parted: readonly string[];
}

/** Undoes the changes on the present disk. It never throws, and leaves in the list exactly what it could not do. */
export function rollBack(keeper: Keeper): Rollback {
  const { journal, temporaries } = keeper;
  const restorer = new Restorer(keeper);
  const [restored, left] = [new Set<string>(), [] as Noted[]];
  let failures: Failure[] = [];
  for (const noted of journal.noted.toReversed()) {
    const { step } = noted;
    try {
      if (failures.some((later) => blocks(later.step, step))) throw new Error("a later change to it is not undone");
      restorer.undo(step);
      journal.strikeOut(noted);
      removeCopy(step, journal);
      restored.add(homeOf(step));
      if (failures.length > 0) failures = afterUndoing(step, failures);
    } catch (error) {
      left.push(noted);
      failures = afterFailing({ step, cause: causeOf(error) }, failures, restorer);
    }
  }
  journal.relist(left, failures.map(({ step }) => step).reverse());
  for (const temporary of failures.length === 0 ? temporaries.returning : []) {
    removeAgain(temporary, restorer);
    for (const inside of restored) if (isWithin(inside, temporary.path)) restored.delete(inside);
  }
  for (const { step } of failures) restored.delete(homeOf(step));
  return { restored: restored.size, failures, setAside: restorer.setAside, parted: restorer.parted };
}

/** Removes a temporary whose scope has ended, now that the originals are out of it. */
function removeAgain({ path, fate }: Temporary, restorer: Restorer): void {
  try {
    if (fate === "kept") restorer.clear(path, true);
    if (fate === "discarded") removeOwn(disk(), path);
  } catch (error) {
    warn(`the temporary ${quote(path)} is left behind: ${causeOf(error)}`);
  }
}

/** If the kept folder stays, it should hold only what is nowhere else. */
function removeCopy(step: Step, journal: Journal): void {
  const name = step.kind === "content" || (step.kind === "kept" && step.original) ? step.name : undefined;
  if (name !== undefined) tried(() => disk().remove(journal.pathOf(name)));
}

/** The path that a step restores. */
export function homeOf(step: Step): string {
  return step.kind === "moved" ? step.from : step.path;
}

/** Whether a step must wait for a later one that has failed, since it would meet the wrong file or be overtaken. */
function blocks(failed: Step, step: Step): boolean {
  // What is left over is in nobody's way, since each step clears its own path.
  if (failed.kind === "made") return false;
  const home = homeOf(failed);
  if (step.kind !== "moved") return isWithin(step.path, home) || isWithin(home, step.path);
  return (failed.kind === "kept" || failed.kind === "moved") && isWithin(step.path, home);
}

/** Keeps the failed steps true, now that an earlier one has cleared a path or moved a folder. */
function afterUndoing(step: Step, failures: Failure[]): Failure[] {
  if (step.kind !== "made" && step.kind !== "kept" && step.kind !== "moved") return failures;
  const left = failures.filter((failed) => failed.step.kind !== "made" || !isWithin(failed.step.path, homeOf(step)));
  if (step.kind === "moved") follow(step, left);
  return left;
}

function follow({ path, from }: Moved, failures: Failure[]): void {
  for (const { step } of failures) if (isWithin(step.path, path)) step.path = from + step.path.slice(path.length);
}

/** Adds a failure. What cannot be moved back goes to the kept folder, so that all which is missing is in one place. */
function afterFailing(failure: Failure, failures: Failure[], restorer: Restorer): Failure[] {
  const { step, cause } = failure;
  const mayBeThere = step.kind === "moved" && !failures.some((later) => blocks(later.step, step));
  const name = mayBeThere ? ifKnown(() => ifPossible(() => restorer.putAway(step.path))) : undefined;
  if (step.kind !== "moved" || name === undefined) return [...failures, failure];
  // The steps for what it holds can be undone only once it is back.
  const inside = failures.filter((later) => isWithin(later.step.path, step.path));
  follow(step, inside);
  const kept: Failure = { step: { kind: "kept", path: step.from, name }, cause };
  return [...failures.filter((later) => !inside.includes(later)), kept, ...inside];
}
