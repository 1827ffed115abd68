/** The Denos that the suite runs on, oldest first. Each is a version of the npm package `deno`. */
export const DENOS: readonly string[] = ["2.5.7", "2.7.14", "2.8.3", "2.9.6"];

/** The one that the npm scripts start, and that runs the static checks. */
export const NEWEST: string = DENOS.at(-1)!;
