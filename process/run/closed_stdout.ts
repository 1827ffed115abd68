// What happens when a command writes to the script's stdout after its reader has left, as under `| head -1`.

/** The exit code of a program that SIGPIPE has killed, and of a shell that ran it. */
export const BROKEN_PIPE_CODE = 141;
