import { names, sh } from "../support.ts";

const dir = Deno.makeTempDirSync({ prefix: "terrapin-test-" });
await sh(dir, "touch $(printf '\\377')");

/** Whether this Deno lists a name that is not UTF-8. Older ones leave it out without a word. */
export const listsBadNames = names(dir).length > 0;

Deno.removeSync(dir, { recursive: true });
