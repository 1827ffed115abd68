export * from "../progress/progress.ts";
export * from "../talk/talk.ts";
