export { mktemp, mktempdir, mktempfile, type TempFile, type TempPath } from "../../temp/scoped.ts";
export { cleanupOnSignal } from "../../host/cleanup.ts";
export * from "../script/clock.ts";
export * from "../script/exit.ts";
export * from "../script/fork.ts";
