// Lets one child write into another's stdin by itself. Deno can neither make a pipe nor tell the descriptor of one, but
// Linux lists a process's pipes under /proc, and opens either end of one from there. That needs `--allow-all`.

import { tried } from "../errors.ts";
import { builtin, isGranted } from "../runtime.ts";
import { takesDescriptors } from "./descriptor.ts";

/** Both ends of a child's stdin, beside the writing end that Deno holds. */
export interface OpenPipe {
  /** The descriptor for another child's stdout. */
  readonly writer: number;
  closeWriter(): void;
  /** Drops what waits in the pipe, without blocking, and gives the number of bytes. */
  discard(): number;
  closeReader(): void;
}

interface NodeFiles {
  constants: { O_RDONLY: number; O_WRONLY: number; O_NONBLOCK: number };
  openSync(path: string, flags: number): number;
  readSync(descriptor: number, into: Uint8Array): number;
  closeSync(descriptor: number): void;
}

const DESCRIPTORS = "/proc/self/fd";
const PERMISSIONS = ["ffi", "run", "read", "write", "env", "net", "sys"] as const;
const OWNER_WRITES = 0o200;
const PIPE_BYTES = 1 << 16;

/** The pipes that the script can write to, by their identities, with a path to each. */
function writablePipes(): Map<string, string> {
  const pipes = new Map<string, string>();
  for (const { name } of Deno.readDirSync(DESCRIPTORS)) {
    const path = `${DESCRIPTORS}/${name}`;
    // A descriptor may have been closed since it was listed, as that of the listing has.
    tried(() => {
      const identity = Deno.readLinkSync(path);
      if (identity.startsWith("pipe:") && Deno.lstatSync(path).mode! & OWNER_WRITES) pipes.set(identity, path);
    });
  }
  return pipes;
}

function openEnds(path: string): OpenPipe {
  const { constants: { O_RDONLY, O_WRONLY, O_NONBLOCK }, openSync, readSync, closeSync } = builtin<NodeFiles>(
    "node:fs",
  );
  let reader: number | undefined = openSync(path, O_RDONLY | O_NONBLOCK);
  try {
    const flags = /^flags:\s*(\d+)/m.exec(new TextDecoder().decode(Deno.readFileSync(`/proc/self/fdinfo/${reader}`)));
    if (!(parseInt(flags?.[1] ?? "0", 8) & O_NONBLOCK)) throw new Error("a read of this pipe could block");
    const writer = openSync(path, O_WRONLY);
    return {
      writer,
      closeWriter: () => closeSync(writer),
      discard(): number {
        let bytes = 0;
        if (reader !== undefined) tried(() => bytes = readSync(reader!, new Uint8Array(PIPE_BYTES)));
        return bytes;
      },
      closeReader(): void {
        closeSync(reader!);
        reader = undefined;
      },
    };
  } catch (error) {
    closeSync(reader);
    throw error;
  }
}

/**
 * Is called just before a child is started with a piped stdin, and gives the function to call just afterwards. That
 * opens the pipe, unless the system or the script's permissions do not allow it. Neither of them prompts.
 */
export function expectPipe(): () => OpenPipe | undefined {
  const isPossible = Deno.build.os === "linux" && PERMISSIONS.every((name) => isGranted({ name })) &&
    takesDescriptors();
  let known: Map<string, string>;
  if (!isPossible || !tried(() => known = writablePipes())) return () => undefined;
  return () => {
    let pipe: OpenPipe | undefined;
    tried(() => {
      // The child's is among the new ones, but a Worker may have made another at the same moment.
      const fresh = [...writablePipes()].filter(([identity]) => !known.has(identity));
      if (fresh.length === 1) pipe = openEnds(fresh[0][1]);
    });
    return pipe;
  };
}
