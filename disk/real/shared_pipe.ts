// Lets one child read another's stdout by itself. Deno can neither make a pipe nor tell the descriptor of one, but Linux
// lists a process's pipes under /proc, and opens either end of one from there. That needs `--allow-all`.
//
// Deno leaves a spare copy of a descriptor in the child that it is passed to. A daemon would keep that copy, so only the
// reading end is ever passed: a stray writing end would hold back the end of the input for ever.

import { takesDescriptors } from "../../host/deno/numbered_output.ts";
import { isAllGranted, tried } from "../../host/mod.ts";

/** Both ends of a child's stdout, beside the reading end that Deno holds. */
export interface OpenPipe {
  /** The descriptor for another child's stdin. */
  readonly reader: number;
  closeReader(): void;
  /** Until this is called, the reader sees no end of its input. */
  closeWriter(): void;
}

/** One of the script's descriptors for reading a pipe. */
interface Reader {
  number: number;
  /** The same for all ends of one pipe. */
  pipe: string;
}

const DESCRIPTORS = "/proc/self/fd";
const OWNER_READS = 0o400;
/** Finding a pipe takes three looks at each open descriptor. With more than these, it costs more than it is likely to save. */
const MOST_DESCRIPTORS = 64;

function readers(listing: Iterable<Deno.DirEntry> = Deno.readDirSync(DESCRIPTORS)): Reader[] {
  const found: Reader[] = [];
  for (const { name } of listing) {
    const path = `${DESCRIPTORS}/${name}`;
    // A descriptor may have been closed since it was listed, as that of the listing has.
    tried(() => {
      const pipe = Deno.readLinkSync(path);
      if (pipe.startsWith("pipe:") && Deno.lstatSync(path).mode! & OWNER_READS) found.push({ number: +name, pipe });
    });
  }
  return found;
}

/** Deno's own end does not block, which few programs expect of their stdin, so the pipe is opened anew. */
function openBeside(original: Reader): OpenPipe {
  const path = `${DESCRIPTORS}/${original.number}`;
  const writer = Deno.openSync(path, { write: true });
  let reader: Deno.FsFile | undefined;
  try {
    reader = Deno.openSync(path);
    const added = readers().filter(({ pipe, number }) => pipe === original.pipe && number !== original.number);
    if (added.length !== 1) throw new Error("the new end of the pipe cannot be told from the others");
    return {
      reader: added[0].number,
      closeReader: () => reader![Symbol.dispose](),
      closeWriter: () => writer[Symbol.dispose](),
    };
  } catch (error) {
    writer.close();
    reader?.close();
    throw error;
  }
}

/** Whether the system, this Deno and the script's permissions seem to allow a shared pipe. Asking never prompts. */
export function maySharePipes(): boolean {
  return Deno.build.os === "linux" && isAllGranted() && takesDescriptors();
}

/**
 * Is called just before a child is started with its stdout piped, and gives the function to call just afterwards. That
 * opens the pipe, if it can be found.
 */
export function expectPipe(): () => OpenPipe | undefined {
  let known: Set<string> | undefined;
  tried(() => {
    const listing = [...Deno.readDirSync(DESCRIPTORS)];
    if (listing.length <= MOST_DESCRIPTORS) known = new Set(readers(listing).map(({ pipe }) => pipe));
  });
  if (!known) return () => undefined;
  return () => {
    let opened: OpenPipe | undefined;
    tried(() => {
      // The child's is among the new ones, but another may have been made at the same time.
      const fresh = readers().filter(({ pipe }) => !known!.has(pipe));
      if (fresh.length === 1) opened = openBeside(fresh[0]);
    });
    return opened;
  };
}
