/** The library's folders. Each may import only from those with a lower number. */
export const LAYERS: Readonly<Record<string, number>> = {
  shell: 0,
  pattern: 0,
  host: 1,
  temp: 2,
  process: 3,
  bytes: 4,
  prelude: 5,
};

/** The globs of the library's source files. */
export const SOURCES: readonly string[] = ["mod.ts", ...Object.keys(LAYERS).map((folder) => `${folder}/**/*.ts`)];
