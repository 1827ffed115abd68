// What the folders above take of the runtime, the scope and the gate.

export { blame, blamingCaller, expectRun, locationOf, type Site, siteOfCaller, sitesOfTemplates } from "./blame.ts";
export {
  decodeUtf8,
  encodeUtf8,
  isFullForNow,
  joinBytes,
  NOTHING,
  sequenceLength,
  writeAll,
  writeAllSync,
} from "./bytes.ts";
export {
  atAbruptEnd,
  cleansUpOnSignal,
  type Cleanup,
  deliverSignals,
  endBy,
  endingBySignal,
  interruptScript,
  isTerminal,
  listenAhead,
  mayHaveTerminal,
  maySignalItself,
  timeOfInterrupt,
} from "./cleanup.ts";
export { asItIs, attempt, causeOf, codeOf, explain, failure, ifPresent, isMissing, quote, tried } from "./errors.ts";
export {
  type Descriptor,
  descriptorOf,
  expectPipe,
  maySharePipes,
  type OpenPipe,
  takesDescriptors,
} from "./gate/descriptor.ts";
export { gate, gatedCommand, guard, hasSkipped, mayChange, mayWriteTo, type Reach } from "./gate/gate.ts";
export { isExcused, isSpared, report, shownPath, skipped, sparesWrite, type Word } from "./gate/report.ts";
export {
  absolute,
  hasSeparator,
  identityOf,
  inodeOf,
  isAbsolute,
  isSameEntry,
  isSameFile,
  isSeparator,
  join,
  nameOf,
  onWindows,
  parentOf,
  type PathLike,
  pathOf,
  trimEnd,
} from "./path.ts";
export { Place, placeOf, unambiguous, visibleStatus, withoutStepsBack } from "./place.ts";
export { printable, quoteVisibly, quoteWord } from "./quoting.ts";
export { builtin, type Context, isGranted, isVariableName, newContext, onDemand, prepareContexts } from "./runtime.ts";
export { inScope, isDry, presentScope, type Scope, variableOf } from "./scope.ts";
export { canDraw, isLent, lendScreen, makeWay, occupy, tell, warn } from "./screen.ts";
export { isSecret, longestSecret, MASK, mask, maskFrom, reveal, type Secret } from "./secret.ts";
export { quietIfUncaught } from "./uncaught.ts";
