// The one line that tells what undoing a transaction did, and what it left.

import { mask, printable, quote } from "../../host/mod.ts";
import { homeOf, type Rollback } from "./roll_back.ts";

const MOST_NAMED = 5;

/** The commands that ran in a transaction. It holds only the first few, however many there are. */
export class Commands {
  readonly named: string[] = [];
  count = 0;

  add(line: string): void {
    this.count++;
    if (this.named.length < 2 * MOST_NAMED) this.named.push(line.length > 100 ? `${mask(line).slice(0, 99)}…` : line);
  }
}

function listed(items: readonly string[], count: number = items.length, most: number = MOST_NAMED): string {
  return [...items.slice(0, most), ...count > most ? [`and ${count - most} more`] : []].join(", ");
}

/** What could not be restored and where its old versions are, or nothing if all went well. */
export function shortfallOf({ failures }: Rollback, folder: string): string | undefined {
  if (failures.length === 0) return undefined;
  const causes = new Map(failures.toReversed().map(({ step, cause }) => [homeOf(step), cause]));
  const named = [...causes].map(([path, cause]) => `${quote(path)} (${cause})`);
  return `could not restore ${listed(named)}: the old versions and their list are in ${quote(folder)}`;
}

/** The line for stderr. */
export function messageOf(rollback: Rollback, folder: string, { named, count }: Commands): string {
  const { restored, setAside, parted } = rollback;
  const aside = listed(setAside.map(({ path, name }) => `${quote(path)} as ${name}`));
  const parts = [
    `transaction undone: ${restored} ${restored === 1 ? "path" : "paths"} restored`,
    shortfallOf(rollback, folder),
    setAside.length > 0 && `what Terrapin had not written is in ${quote(folder)}: ${aside}`,
    parted.length > 0 && `back as a copy, apart from its other hard links: ${listed(parted.map(quote))}`,
    count > 0 && `commands are not undone: ${listed(named.map((line) => `\`${line}\``), count, 2 * MOST_NAMED)}`,
  ];
  return printable(mask(parts.filter(Boolean).join("; ")));
}
