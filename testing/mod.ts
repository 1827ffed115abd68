/**
 * Runs a script in a made-up world, so that a test needs no disk, program, network or permission.
 *
 * @example
 * ```ts
 * import { inplace } from "@terrapin/shell";
 * import { rehearse } from "@terrapin/shell/testing";
 *
 * const { files } = await rehearse({ files: { VERSION: "1.3\n" } }, () => inplace("1.3", "1.4", "VERSION"));
 * console.log(files.VERSION);
 * ```
 *
 * @module
 */

export type { Answer, CommandCall, Reply } from "../process/mod.ts";
export { rehearse } from "./rehearse.ts";
export type { Rehearsal, RehearsalDownload, RehearsalFile, RehearsalWorld } from "./types.ts";
