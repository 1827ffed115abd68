/** The library's folders. Each may import only from those with a lower number. */
export const LAYERS: Readonly<Record<string, number>> = {
  shell: 0,
  pattern: 0,
  host: 1,
  temp: 2,
  io: 3,
  process: 4,
  bytes: 5,
  prelude: 6,
};

/** The globs of the library's source files. */
export const SOURCES: readonly string[] = ["mod.ts", ...Object.keys(LAYERS).map((folder) => `${folder}/**/*.ts`)];
