// Finds the script's own file and line, for errors and warnings.

/** Where the script stood at some moment. Noting one takes microseconds, since the text is made only when it is read. */
export interface Site {
  readonly stack?: string;
}

const LIBRARY = new URL("..", import.meta.url).href;
/** The library's folder also holds tests and examples, which count as scripts. */
const OWN_FILE = /^(?!(examples|tests|bench|tools)\/)[\w-]+\//;
/** Enough frames to get out of the library from any point in it. */
const DEPTH = 32;

/** Notes where the script is now. */
export function siteOfCaller(): Site {
  const site = {};
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = DEPTH;
  Error.captureStackTrace(site);
  Error.stackTraceLimit = stackTraceLimit;
  return site;
}

function isScriptFrame(line: string): boolean {
  if (!/^\s+at .*\w:\/.*:\d+:\d+\)?$/.test(line)) return false;
  const at = line.indexOf(LIBRARY);
  return at < 0 || !OWN_FILE.test(line.slice(at + LIBRARY.length));
}

/** The lines of a stack that belong to the script, innermost first. */
export function scriptFrames({ stack }: Site): string[] {
  // deno-lint-ignore no-control-regex
  return String(stack).replace(/\x1b\[\d+m/g, "").split("\n").filter(isScriptFrame);
}

/** The file, line and column of a site, if the script had a part in it. */
export function locationOf(site: Site): string | undefined {
  return /[a-z]+:\/[^ ]*:\d+:\d+/.exec(scriptFrames(site)[0] ?? "")?.[0];
}
