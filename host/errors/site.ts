// Notes a place in the script, and tells the script's frames of a stack from the library's.

/** Where the script stood at some moment. Noting one is cheap, since the text is made only when it is read. */
export interface Site {
  readonly stack?: string;
  /** Whether it holds the line alone, and none of the calls that led there. */
  readonly lacksCallers?: boolean;
}

/** The library's root folder. In the package, this code lies in a file one folder below that. */
const LIBRARY = import.meta.url.replace(/(host\/errors|[^/]+)\/[^/]+$/, "");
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

/**
 * Makes the `siteOfCaller` of one tag. A template literal gives the same frozen texts each time, so its line is noted
 * only once. Its callers may differ from one use to the next, and are left out after the first.
 */
export function sitesOfTemplates(): (texts: readonly string[]) => Site {
  const lines = new WeakMap<readonly string[], Site>();
  return (texts) => {
    const line = lines.get(texts);
    if (line) return line;
    const site = siteOfCaller();
    if (Object.isFrozen(texts)) lines.set(texts, lineOf(site));
    return site;
  };
}

function lineOf(site: Site): Site {
  return {
    lacksCallers: true,
    get stack(): string | undefined {
      return scriptFrames(site)[0];
    },
  };
}

/** The file, line and column of a site, if the script had a part in it. */
export function locationOf(site: Site): string | undefined {
  return /[a-z]+:\/[^ ]*:\d+:\d+/.exec(scriptFrames(site)[0] ?? "")?.[0];
}
