export * from "../progress/progress.ts";
