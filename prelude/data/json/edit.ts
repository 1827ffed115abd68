// Makes a JSON text hold a new value, by changing only the text of what differs. The `modify` of jsonc-parser does not
// serve: it parses the whole text again for each change, and reformats the lines around it.

import { ContainerLayout } from "./layout.ts";
import { LongIntegers } from "./long_integers.ts";
import { newFingerprint, type Pair, pairElements, pairMembers } from "./pairing.ts";
import { type JsonNode, parseJsonTree } from "./parse.ts";
import { deserialize, isContainer, type Serialized } from "./serialize.ts";
import { JsonStyle } from "./style.ts";

/** Gives the new text. `onLoss` hears of anything in the old text that should survive, and cannot. */
export function editedJson(text: string, serialized: Serialized, onLoss: (loss: string) => void): string {
  const style = new JsonStyle(text);
  const value = deserialize(serialized);
  let root: JsonNode | undefined;
  let header = "";
  try {
    root = parseJsonTree(text);
    if (!root && style.hasComments) header = text.trimEnd() + style.newline;
  } catch (error) {
    if (style.hasComments) {
      onLoss(`its comments would be lost, since it cannot be parsed (${(error as Error).message})`);
    }
  }
  const editor = new Editor(text, style, new LongIntegers(text, root, onLoss));
  if (root) return text.slice(0, root.start) + editor.edit(root, value, "", style.isOneLine) + text.slice(root.end);
  const endsInNewline = text.trim() === "" || /[\r\n]/.test(text.slice(text.trimEnd().length));
  return header + editor.write(value, "", style.isOneLine) + (endsInNewline ? style.newline : "");
}

/** In its methods, `indent` is that of the value's line, and `inline` says that new text is to stay on that line. */
class Editor {
  readonly #fingerprint = newFingerprint();

  constructor(readonly text: string, readonly style: JsonStyle, readonly integers: LongIntegers) {}

  /** The text of a new value. */
  write(value: unknown, indent: string, inline: boolean): string {
    return this.style.format(value, inline ? undefined : indent, this.integers.spell);
  }

  /** The text of a node, changed to hold `value`. */
  edit(node: JsonNode, value: unknown, indent: string, inline: boolean): string {
    const { text, style } = this;
    const old = node.value;
    if (this.#fingerprint(old) === this.#fingerprint(value)) return text.slice(node.start, node.end);
    if (!isContainer(old) || !isContainer(value) || Array.isArray(old) !== Array.isArray(value)) {
      return this.write(value, indent, inline);
    }
    if (node.children.length === 0) {
      const comments = text.slice(node.start + 1, node.end - 1).trimEnd();
      const filled = this.write(value, indent, inline && comments === "");
      return filled[0] + comments + filled.slice(1);
    }
    const pairs = Array.isArray(value)
      ? pairElements(old as unknown as unknown[], value, this.#fingerprint)
      : pairMembers(node.children, value, this.#fingerprint);
    // New elements follow the example of the last: a list of one-line rows gets another such row.
    const last = node.children.at(-1)!;
    const example = Array.isArray(value) && last.children.length > 0 ? this.#isOneLine(last) : undefined;
    const layout = new ContainerLayout(text, node, style, indent);
    const { opening, frames, closing } = layout.arrange(pairs.map(({ from }) => from));
    let result = opening;
    // A callback here would double the stack that each level of nesting takes.
    for (const [at, { before, after, indent, startsLine }] of frames.entries()) {
      result += before + this.#item(node, pairs[at], indent, example ?? !startsLine) + after;
    }
    return result + closing;
  }

  /** The text of an element, or of a member with its key. */
  #item(parent: JsonNode, { key, value, from, isGuess }: Pair, indent: string, inline: boolean): string {
    const { text, style } = this;
    if (from === undefined) {
      return (key === undefined ? "" : style.literal(key) + style.colon) + this.write(value, indent, inline);
    }
    if (isGuess) this.integers.checkUnambiguous(value);
    const node = parent.children[from];
    const edited = this.edit(node, value, indent, inline);
    if (!node.key) return edited;
    const name = key === node.key.name ? text.slice(node.key.start, node.key.end) : style.literal(key);
    return name + text.slice(node.key.end, node.start) + edited;
  }

  #isOneLine({ start, end }: JsonNode): boolean {
    return !/[\r\n]/.test(this.text.slice(start, end));
  }
}
