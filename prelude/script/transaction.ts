// Transactions: work whose changes to the disk are undone if it fails.

import { join, type PathLike, type Place, placeOf } from "../../disk/mod.ts";
import type { Transaction } from "../../disk/undo/transaction.ts";
import {
  atAbruptEnd,
  attempt,
  deliverSignals,
  endingBySignal,
  failure,
  inScope,
  listenAhead,
  onDemand,
  presentScope,
  type Scope,
  world,
} from "../../host/mod.ts";
import { checkFunction, optionsIn, turn } from "../../shell/mod.ts";
import { randomName, systemFolder } from "../../temp/create.ts";
import { within } from "./within.ts";

const transactions = onDemand(() => import("../../disk/undo/transaction.ts"));

/** Options of `transaction`. */
export interface TransactionOptions {
  /**
   * The folder in which the old versions wait, in a temporary folder of their own. By default it is the system's. On
   * the file system of the work they are moved or linked there, and otherwise copied.
   */
  keepIn?: PathLike;
}

/**
 * Calls `work` in a scope of its own, and gives its result. If it throws, or the script ends inside it by a signal or
 * a status other than 0, every change that Terrapin made to the disk in it is undone, and the error goes on. What
 * commands did is not undone. Transactions nest, and do not isolate parallel tasks.
 *
 * Permissions: write to `keepIn`, and read too once an old version has to be kept. Read to each path that is changed.
 *
 * @example
 * ```ts
 * import { $, glob, inplace, transaction } from "@terrapin/shell";
 *
 * await transaction(async () => {
 *   await glob("packages/*.json").forEach((path) => inplace("1.4.0", "1.5.0", path));
 *   await $`git commit -am "Release 1.5.0"`;
 * });
 * ```
 */
export function transaction<T>(work: () => T | PromiseLike<T>, options?: TransactionOptions): Promise<T>;
export async function transaction<T>(work: () => T | PromiseLike<T>): Promise<T> {
  checkFunction("transaction(() => work)", work);
  const { keepIn } = optionsIn<TransactionOptions>("transaction", arguments, 1, ["keepIn"]);
  const folder = keepIn === undefined ? undefined : placeOf("The keepIn of transaction", keepIn);
  return await within({}, async () => {
    const { Transaction } = await transactions();
    // A stream that was made just now would begin its work where it was made, outside the transaction.
    await turn();
    const { cwd } = presentScope()!.state;
    return await runIn(() => new Transaction(keptFolderIn(folder), cwd), folder, work);
  });
}

function keptFolderIn(keepIn: Place | undefined): string {
  if (keepIn?.given === "") throw new Deno.errors.NotFound("the path is empty");
  return join(keepIn?.absolute ?? systemFolder(), `terrapin-undo-${randomName()}`);
}

async function runIn<T>(
  begin: () => Transaction,
  keepIn: Place | undefined,
  work: () => T | PromiseLike<T>,
): Promise<T> {
  const [outer, itsWorld] = [presentScope()!, world()];
  const where = keepIn ?? "the system's temporary folder";
  const begun = attempt(`begin a transaction that keeps old versions in ${where}`, begin);
  const release = atAbruptEnd({
    passive: !begun.isReal,
    now: (_hurry, isForced) => inScope(outer, () => endAbruptly(begun, !isForced && itsWorld.exitCode === 0)),
  });
  const scope: Scope = {
    ...outer,
    disk: begun.disk,
    transactions: [...outer.transactions ?? [], begun],
    onCommand: (line) => (begun.commands.add(line), outer.onCommand?.(line)),
  };
  try {
    // The await is inside, since it is what runs a command that `work` returns.
    const result = await inScope(scope, async () => await work());
    await hearSignals(begun);
    if (begun.isOver) throw failure("finish the transaction", "it was ended by a signal or by exit");
    begun.commit();
    return result;
  } catch (error) {
    await begun.stop();
    // During a signal, undoing waits for the children to stop.
    await endingBySignal();
    throw withShortfall(error, begun.isOver ? undefined : begun.undo());
  } finally {
    await hearSignals(begun);
    release();
  }
}

/** A signal that came during synchronous work arrives only now. If it ends the script, this never resolves. */
async function hearSignals({ isReal }: Transaction): Promise<void> {
  if (isReal) await deliverSignals();
  await endingBySignal();
}

function endAbruptly(begun: Transaction, hasSucceeded: boolean): void {
  if (begun.isOver) return;
  // While something listens, a further Ctrl-C waits for the end of this synchronous work.
  if (begun.isReal) listenAhead();
  if (hasSucceeded && !begun.disk.ending) begun.commit();
  else begun.undo();
}

/** Whoever catches the error may never see stderr, and must still learn where the old versions are. */
function withShortfall(error: unknown, shortfall: string | undefined): unknown {
  if (shortfall && error instanceof Error) {
    Reflect.set(error, "message", `${error.message}; the transaction ${shortfall}`);
  }
  return error;
}
