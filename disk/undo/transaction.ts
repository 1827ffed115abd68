// One transaction, from the making of its kept folder to its end.

import { isDry, tell } from "../../host/mod.ts";
import { disk, onDisk } from "../present.ts";
import { Journal } from "./journal.ts";
import { Keeper } from "./keeper.ts";
import { entryAt } from "./locate.ts";
import { Commands, messageOf, shortfallOf } from "./message.ts";
import { rollBack } from "./roll_back.ts";
import { UndoDisk } from "./undo_disk.ts";

/** The disk and the end of one call of `transaction`. */
export class Transaction {
  readonly disk: UndoDisk;
  readonly commands = new Commands();
  readonly #keeper: Keeper;
  #isOver = false;

  /** Makes the kept folder at a fresh path, on the present disk. `home` is the working folder. */
  constructor(folder: string, home: string) {
    this.#keeper = new Keeper(new Journal(disk(), entryAt(folder)), home);
    this.disk = new UndoDisk(disk(), this.#keeper);
  }

  /** Whether its changes would outlast the script. */
  get isReal(): boolean {
    return this.#keeper.journal.isReal;
  }

  /** Whether it has been undone, or committed. */
  get isOver(): boolean {
    return this.#isOver;
  }

  /** Refuses further changes, and waits for the copies that are under way. */
  async stop(): Promise<void> {
    this.disk.ending ??= "undone";
    await Promise.allSettled(this.disk.copies.values());
  }

  /** Lets the changes stand. */
  commit(): void {
    this.#isOver = true;
    this.disk.ending = "committed";
    this.#keeper.journal.discard();
  }

  /** Undoes the changes and says so on stderr. It gives what could not be restored, in words, if there is any. */
  undo(): string | undefined {
    const [keeper, { beneath, copies }] = [this.#keeper, this.disk];
    const { journal } = keeper;
    this.#isOver = true;
    this.disk.ending = "undone";
    // An outer transaction that was undone first has undone these changes too.
    if (beneath instanceof UndoDisk && beneath.ending === "undone") return void journal.discard();
    const rollback = onDisk(beneath, () => {
      for (const path of copies.keys()) keeper.own(path);
      return rollBack(keeper);
    });
    if (rollback.failures.length > 0) this.disk.ending = "stuck";
    if (rollback.failures.length > 0 || rollback.setAside.length > 0) journal.leave();
    else journal.discard();
    const message = messageOf(rollback, journal.folder, this.commands);
    // A dry run's lines can be pasted into a shell.
    tell(isDry() ? `# ${message}` : message);
    return shortfallOf(rollback, journal.folder);
  }
}
