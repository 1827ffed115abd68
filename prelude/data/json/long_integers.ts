// A number cannot hold all the digits of a long integer. They are taken from the old text instead.

import { type JsonNode, positionIn } from "./parse.ts";
import { isContainer } from "./serialize.ts";

/** The integers of a text that reading has rounded. */
export class LongIntegers {
  /** For each number, a place where it stands. */
  readonly #nodes = new Map<number, JsonNode>();
  /** The numbers that several different integers were rounded to. */
  readonly #ambiguous = new Set<unknown>();
  readonly #text: string;
  readonly #onLoss: (loss: string) => void;

  constructor(text: string, root: JsonNode | undefined, onLoss: (loss: string) => void) {
    this.#text = text;
    this.#onLoss = onLoss;
    if (root) this.#collect(root);
  }

  #collect(node: JsonNode): void {
    for (const child of node.children) this.#collect(child);
    const { value } = node;
    if (typeof value !== "number" || Number.isSafeInteger(value) || !/^-?\d+$/.test(this.#digits(node))) return;
    const earlier = this.#nodes.get(value);
    if (!earlier) this.#nodes.set(value, node);
    else if (this.#digits(earlier) !== this.#digits(node)) this.#ambiguous.add(value);
  }

  #digits({ start, end }: JsonNode): string {
    return this.#text.slice(start, end);
  }

  /** Writes a number at a new place. One that was read from a long integer gets its digits back. */
  readonly spell = (number: number): string => {
    this.checkUnambiguous(number);
    const node = this.#nodes.get(number);
    return node ? this.#digits(node) : String(number);
  };

  /** Reports a loss if the value holds a number that could be either of two integers. */
  checkUnambiguous(value: unknown): void {
    if (this.#ambiguous.size === 0) return;
    if (isContainer(value)) return Object.values(value).forEach((item) => this.checkUnambiguous(item));
    if (!this.#ambiguous.delete(value)) return;
    const position = positionIn(this.#text, this.#nodes.get(value as number)!.start);
    this.#onLoss(
      `the long integer at ${position} reads as the same number as another, so their digits could be mixed up`,
    );
  }
}
