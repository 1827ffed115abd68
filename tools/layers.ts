/** The library's folders. Each may import only from those with a lower number. */
export const LAYERS: Readonly<Record<string, number>> = {
  shell: 0,
  pattern: 1,
  host: 2,
  temp: 3,
  io: 4,
  process: 5,
  bytes: 6,
  prelude: 7,
};

/** The globs of the library's source files. */
export const SOURCES: readonly string[] = ["mod.ts", ...Object.keys(LAYERS).map((folder) => `${folder}/**/*.ts`)];
