/** Names the line and column of an index in a text, both counted from 1, as an editor shows them. */
export function positionIn(text: string, index: number): string {
  let line = 1;
  let column = 1;
  for (let at = 0; at < index; at += text.codePointAt(at)! > 0xffff ? 2 : 1) {
    const endsLine = text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n");
    line += Number(endsLine);
    column = endsLine ? 1 : column + 1;
  }
  return `line ${line}, column ${column}`;
}
