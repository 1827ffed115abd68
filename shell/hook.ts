// What streams need of `host/`, which lies above them and so cannot be imported. It fills this in as it loads.

/** Runs work in a scope that was captured earlier. */
export type Reenter = <R>(work: () => R) => R;

/** What streams ask of their host. */
interface Hook {
  /** Captures the scope of the calling code, if it has one. */
  scope(): Reenter | undefined;
  /** Notes where the script is now. The result ties an error to that place, and gives it back. */
  site(): <E>(error: E) => E;
  /** Notes that something was made which does nothing until it is run. The result says that it has been. */
  expectRun(what: string): () => void;
  /** Whether the event loop delivers messages ahead of a signal that came before them. */
  messagesDelaySignals(): boolean;
}

/** The one way in which `host/` reaches into the streams. Without it there are no scopes, and nothing to report to. */
export const hook: Hook = {
  scope: () => undefined,
  site: () => (error) => error,
  expectRun: () => () => {},
  messagesDelaySignals: () => false,
};
