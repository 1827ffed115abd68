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

/** The lines of a stack that name a place in a file, innermost first. */
function allFrames({ stack }: Site): string[] {
  // deno-lint-ignore no-control-regex
  const lines = String(stack).replace(/\x1b\[\d+m/g, "").split("\n");
  return lines.filter((line) => /^\s+at .*\w:\/.*:\d+:\d+\)?$/.test(line));
}

function isLibraryFrame(line: string): boolean {
  if (line.includes(`${import.meta.url}:`)) return true;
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
  const known = sites.filter((site) => scriptFrames(site).length > 0);
  if (known.length === 0) return [...new Set(sites.flatMap(allFrames))];
  return [...new Set(known.slice(0, known[0].lacksCallers ? 2 : 1).flatMap(scriptFrames))];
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
      return scriptFrames(site)[0] ?? site.stack;
    },
  };
}

/** What a warning says after "at": the script's file, line and column, or where that is unknown, the whole stack. */
export function locationOf(site: Site): string | undefined {
  const [own] = scriptFrames(site);
  if (own !== undefined) return /[a-z]+:\/[^ ]*:\d+:\d+/.exec(own)?.[0];
  return allFrames(site).join("\n").replace(/^\s+at /, "") || undefined;
}
