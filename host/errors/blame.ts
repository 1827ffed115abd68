// Ties an error to the script's own line, which is then shown in place of the library's if nothing catches the error.

import { hook } from "../../shell/mod.ts";
import { addSite } from "./display.ts";
import { type Site, siteOfCaller } from "./site.ts";
import { watchForUncaught } from "./uncaught.ts";

/** Ties an error to a place in the script, unless its own stack or an earlier call names one. Gives the error. */
export function blame<E>(error: E, site: Site = siteOfCaller()): E {
  if (!(error instanceof Error)) return error;
  watchForUncaught();
  addSite(error, site);
  return error;
}

/** Runs a check of the script's arguments, and ties its refusal to the script's line. */
export function blamingCaller<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw blame(error);
  }
}

hook.site = () => {
  const site = siteOfCaller();
  return (error) => blame(error, site);
};
