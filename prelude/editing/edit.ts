// What every edit goes through: its turn, the opening of the file, and the part that does the work.

import { hasSkipped, identityOf, join, nameOf, parentOf, type Place } from "../../disk/mod.ts";
import { type Context, isDry, isGranted, isMissing, newContext, onDemand, tried } from "../../host/mod.ts";
import { previewWrite } from "../../io/preview.ts";
import type { Substitution } from "../../pattern/substitute.ts";
import { arrayCursor, supervised } from "../../shell/mod.ts";
import { type Change, rewrite, substitute } from "./lines.ts";
import { Original, type Target } from "./original.ts";
import { shownPlace } from "./revision.ts";

// Lets the edits of one file run one after another, in the order of their calls, and not too many files at once.

/** One edit, from its call to its end. */
interface Turn {
  /** Resolves when it and all before it in its queue have ended. */
  readonly over: Promise<unknown>;
  /** The edit before it, and those that its callback has started. */
  readonly waitsFor: Set<Turn>;
}

/** The last edit in each file's queue. */
const queues = new Map<string, Turn>();
/** The edit whose callback is running. */
let holder: Context<Turn> | undefined;

const MOST_AT_ONCE = 16;
let running = 0;
const waiting: (() => void)[] = [];

/** Names a file by its folder and its name there. Its own inode number would not do, since each edit changes that. */
function keyOf(path: string): string {
  // A path that leads nowhere is reported by the edit.
  tried(() => {
    path = Deno.realPathSync(path);
    if (!isGranted({ name: "read", path: parentOf(path) })) return;
    // A folder that is mounted twice has two real paths.
    path = join(identityOf(parentOf(path), Deno.statSync(parentOf(path))), nameOf(path));
  });
  return path;
}

function dependsOn(turn: Turn, other: Turn): boolean {
  const reached = new Set([turn]);
  for (const { waitsFor } of reached) for (const next of waitsFor) reached.add(next);
  return reached.has(other);
}

/** Runs an edit of the file at an absolute path, once the earlier ones have ended. */
async function inTurn<T>(path: string, work: (turn: Turn) => Promise<T>): Promise<T> {
  const outer = holder?.getStore();
  let key = keyOf(path);
  // An edit inside a callback must not wait for what waits for that callback, so it joins a queue beside that one.
  while (outer && queues.has(key) && dependsOn(queues.get(key)!, outer)) key += "\0";
  const before = queues.get(key);
  const { promise: over, resolve } = Promise.withResolvers<void>();
  const turn: Turn = { over, waitsFor: new Set(before && [before]) };
  const leave = (): void => {
    if (queues.get(key) === turn) queues.delete(key);
    outer?.waitsFor.delete(turn);
    turn.waitsFor.clear();
    resolve();
  };
  queues.set(key, turn);
  outer?.waitsFor.add(turn);
  try {
    if (before) await supervised(before.over);
  } catch (interruption) {
    before!.over.then(leave);
    throw interruption;
  }
  try {
    return await work(turn);
  } finally {
    leave();
  }
}

/** Runs work that may start other edits and wait for them. */
function holdingTurn<T>(turn: Turn, work: () => T): T {
  return (holder ??= newContext()).run(turn, work);
}

/** Runs work that waits for no other edit, beside only a few others, since each holds several files open. */
async function amongFew<T>(work: () => Promise<T>): Promise<T> {
  if (running < MOST_AT_ONCE) running++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await work();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}

const wholeText = onDemand(() => import("./multiline.ts"));

/** Does the work of `inplace` and its kin. `stays` is a quick way to see that there is none. */
export function replaceIn(
  target: Target,
  substitution: Substitution,
  multiline: boolean,
  stays?: (file: Place) => boolean,
): Promise<boolean> {
  return inTurn(target.place.path, async () => {
    if (stays?.(target.place)) return false;
    const replace = multiline ? (await wholeText()).substituteWhole : substitute;
    return await amongFew(() => editing(target, (original) => replace(original, substitution)));
  });
}

/** Does the work of `update`. */
export function rewriteLines(target: Target, change: Change): Promise<boolean> {
  return inTurn(
    target.place.path,
    (turn) => editing(target, (original) => holdingTurn(turn, () => rewrite(original, change))),
  );
}

async function editing(target: Target, work: (original: Original) => Promise<boolean>): Promise<boolean> {
  let original: Original;
  try {
    original = new Original(target);
  } catch (error) {
    const isStale = isMissing(error) || (error instanceof Deno.errors.IsADirectory && hasSkipped());
    if (!isDry() || !isStale) throw error;
    // An action that was skipped may have been going to make the file.
    await previewWrite(shownPlace(target), "edit", arrayCursor([]));
    return true;
  }
  return await work(original);
}
