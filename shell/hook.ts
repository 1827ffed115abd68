// The one way in which the layers above reach into the streams.

/** Runs work in the surroundings that were captured. */
export type Reenter = <R>(work: () => R) => R;

/** What streams ask of their host. */
export interface Hook {
  /** Captures the scope of the calling code, if it has one. */
  scope(): Reenter | undefined;
  /** Notes where the script is now. The result ties an error to that place, and gives it back. */
  site(): <E>(error: E) => E;
  /** Notes that something was made which does nothing until it is run. The result says that it has been. */
  unrun(what: string): () => void;
}

/** Without a host there are no scopes, and nothing to report to. */
export const hook: Hook = { scope: () => undefined, site: () => (error) => error, unrun: () => () => {} };
