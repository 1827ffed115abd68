// The public types of what a command gives back.

/** How a child ended. */
export interface Exit {
  /** The exit code, which is 128 + n after signal n. */
  code: number;
  /** The signal that ended the child, if one did. */
  signal: Deno.Signal | null;
}

/** How a command ended, and all that it wrote to stdout. */
export interface Captured<T> extends Exit {
  /** Its whole standard output. */
  stdout: T;
}

/** How a command ended, and all that it wrote. */
export interface CapturedWithErr<T> extends Captured<T> {
  /** Its whole standard error. */
  stderr: T;
}

/** An item of a child's output, and where the child wrote it. */
export interface Tagged<T> {
  /** Which output it came from. */
  from: "stdout" | "stderr";
  /** The line, or the chunk of bytes. */
  value: T;
}
