import { blame, siteOfCaller } from "../../host/mod.ts";

/** Ties a failure of `work` to the script's present line, which the stack no longer holds after a wait. */
export async function atCaller<T>(work: () => Promise<T>): Promise<T> {
  const site = siteOfCaller();
  try {
    return await work();
  } catch (error) {
    throw blame(error, site);
  }
}
