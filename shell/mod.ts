// What the folders above take of the stream with its stages.

export {
  checkAmount,
  checkArity,
  checkCount,
  checkFlag,
  checkFunction,
  checkOptions,
  checkString,
  describe,
  type Hints,
  isSequence,
  isThenable,
  optionsIn,
  refuse,
  settledOptionsIn,
} from "./checks.ts";
export { compare } from "./compare.ts";
export { checkStage, connect, type Fuse } from "./connect.ts";
export { closeAll, Cursor, END, ignore, later, type Move, type Offer, type Step, WAIT } from "./cursor.ts";
export { detach } from "./detach.ts";
export { collect, consume, drain } from "./drain.ts";
export { concatenate } from "./flatten.ts";
export { hook, type Reenter } from "./hook.ts";
export {
  type Interrupt,
  type Release,
  setSupervisorLookup,
  supervise,
  supervised,
  type Supervisor,
} from "./interrupt.ts";
export { isPlainObject } from "./keys.ts";
export { deferred, lazily } from "./lazy.ts";
export { selector, sift, SKIP, takeFirst } from "./operators.ts";
export { after, finishesWithin, manyStepsTaken, pause, pauseSync, presentTurn, sliceIsOver, turn } from "./pace.ts";
export { type Pipe, type Shell, shellOf } from "./shell.ts";
export {
  arrayCursor,
  checkAnswer,
  cursorFromCallback,
  cursorOf,
  isCommand,
  markAsSource,
  readerCursor,
  settledCursorOf,
  type Source,
} from "./source.ts";
export { Stage, stage } from "./stage.ts";
