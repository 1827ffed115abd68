/** The library's folders. Each may import only from those with a lower number. */
export const LAYERS: Readonly<Record<string, number>> = {
  shell: 0,
  pattern: 1,
  host: 2,
  disk: 3,
  temp: 4,
  io: 5,
  process: 6,
  bytes: 7,
  prelude: 8,
  testing: 9,
};

/** The globs of the library's source files. */
export const SOURCES: readonly string[] = ["mod.ts", ...Object.keys(LAYERS).map((folder) => `${folder}/**/*.ts`)];
