// Notes a place in the script, and tells the script's frames of a stack from the library's.

/** Where the script stood at some moment. Noting one is cheap, since the text is made only when it is read. */
export interface Site {
  readonly stack?: string;
}

/** This file as a stack spells it, with spaces and letters beyond ASCII as they are. */
const THIS_FILE = decodeURIComponent(import.meta.url);
/** The library's root folder. In the package, this code lies in a file one folder below that. */
const LIBRARY = THIS_FILE.replace(/(host\/errors|[^/]+)\/[^/]+$/, "");
/** The library's folder also holds tests and examples, which count as scripts. */
const OWN_FILE = /^(?!(examples|tests|bench|tools)\/)[\w-]+\//;
/** Enough frames to get out of the library from any point in it. */
const DEPTH = 32;

/** Notes where the script is now. */
export function siteOfCaller(): Site {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = DEPTH;
  const site = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  return site;
}

/** The lines of a stack that name a place in a file, innermost first. */
export function allFrames({ stack }: Site): string[] {
  // deno-lint-ignore no-control-regex
  const lines = String(stack).replace(/\x1b\[\d+m/g, "").split("\n");
  return lines.filter((line) => /^\s+at .*\w:\/.*:\d+:\d+\)?$/.test(line));
}

function isLibraryFrame(line: string): boolean {
  if (line.includes(`${THIS_FILE}:`)) return true;
  const at = line.indexOf(LIBRARY);
  return at >= 0 && OWN_FILE.test(line.slice(at + LIBRARY.length));
}

/** The lines of a stack that belong to the script, innermost first. */
export function scriptFrames(site: Site): string[] {
  return allFrames(site).filter((line) => !isLibraryFrame(line));
}

/**
 * The script's frames at the first site that has any. If none has, all the frames of all the sites: after `deno bundle`
 * the script and the library are one file, and cannot be told apart.
 */
export function framesToShow(sites: readonly Site[]): string[] {
  return sites.map(scriptFrames).find((frames) => frames.length > 0) ?? [...new Set(sites.flatMap(allFrames))];
}

/** What a warning says after "at": the script's file, line and column, or where that is unknown, the whole stack. */
export function locationOf(site: Site): string | undefined {
  const [own] = scriptFrames(site);
  if (own !== undefined) return /[a-z]+:\/.*?:\d+:\d+(?=\)|$)/.exec(own)?.[0];
  return allFrames(site).join("\n").replace(/^\s+at /, "") || undefined;
}
