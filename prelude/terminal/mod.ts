// Talking to the user: steps, prompts and progress.

export * from "./progress.ts";
export * from "./prompts.ts";
export * from "./step.ts";
