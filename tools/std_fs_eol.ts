// Stands in for `@std/fs/eol` in `deno.npm.json`, since the npm package of the standard library has no `fs`.

/** The line ending of POSIX. */
export const LF = "\n" as const;
/** The line ending of Windows. */
export const CRLF = "\r\n" as const;

/** Gives CRLF if any line ends so, LF if all end so, and `null` for text without a line ending. */
export function detect(content: string): typeof LF | typeof CRLF | null {
  return content.includes(CRLF) ? CRLF : content.includes(LF) ? LF : null;
}

/** Gives every line the same ending. */
export function format(content: string, eol: typeof LF | typeof CRLF): string {
  return content.split(/\r?\n/).join(eol);
}
