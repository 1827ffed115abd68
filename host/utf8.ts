// UTF-8 in which a byte that is not valid travels as a lone surrogate from U+DC80 to U+DCFF, as in Python. All text is
// written through here, so those bytes come back out unchanged.

const ESCAPE = 0xdc00;
const ESCAPED_BYTES = /[\udc80-\udcff]+/gu;

const encoder = new TextEncoder();

/** Encodes text, and turns escaped bytes back into themselves. `space` needs 3 bytes for each UTF-16 unit. */
export function encodeUtf8(text: string, space?: Uint8Array): Uint8Array {
  if (text.isWellFormed()) return space?.subarray(0, encoder.encodeInto(text, space).written) ?? encoder.encode(text);
  const bytes = space ?? new Uint8Array(text.length * 3);
  let length = 0;
  let from = 0;
  for (const { 0: run, index } of text.matchAll(ESCAPED_BYTES)) {
    length += encoder.encodeInto(text.slice(from, index), bytes.subarray(length)).written;
    for (let i = 0; i < run.length; i++) bytes[length++] = run.charCodeAt(i) - ESCAPE;
    from = index + run.length;
  }
  length += encoder.encodeInto(text.slice(from), bytes.subarray(length)).written;
  return space ? space.subarray(0, length) : bytes.slice(0, length);
}

/** The length of the character that starts with this byte, if it is valid. */
export function sequenceLength(lead: number): number {
  return lead < 0xc2 || lead > 0xf4 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** The least code point that needs a sequence of each length. A smaller one there is an invalid, overlong form. */
const LEAST = [0, 0, 0x80, 0x800, 0x10000];

/** Decodes bytes that may be invalid. `faultAt` is the index in `text` of the first escaped byte, or -1. */
export function decodeUtf8(bytes: Uint8Array): { text: string; faultAt: number } {
  const units: number[] = [];
  let text = "";
  let faultAt = -1;
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at];
    const size = sequenceLength(lead);
    let point = size === 1 ? lead : lead & (0xff >> size + 1);
    let taken = 1;
    while (taken < size && (bytes[at + taken] & 0xc0) === 0x80) point = point << 6 | bytes[at + taken++] & 0x3f;
    const isScalar = point >= LEAST[size] && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
    if (lead < 0x80 || (size > 1 && taken === size && isScalar)) {
      if (point <= 0xffff) units.push(point);
      else units.push(0xd7c0 + (point >> 10), 0xdc00 + (point & 0x3ff));
      at += size;
    } else {
      if (faultAt < 0) faultAt = text.length + units.length;
      units.push(ESCAPE + bytes[at++]);
    }
    if (units.length > 8192) text += String.fromCharCode(...units.splice(0));
  }
  return { text: text + String.fromCharCode(...units), faultAt };
}
