import { absolute, draftNames, join, parentOf } from "../../disk/mod.ts";
import { randomName } from "../../temp/create.ts";
import { scoped, type TempPath } from "../../temp/scoped.ts";

/** Reserves a hidden path beside `target`, which `create` fills. Whatever is still there at disposal is removed. */
export function beside<T extends { file?: Deno.FsFile }>(target: string, create: (path: string) => T): T & TempPath {
  const name = `.terrapin-${randomName()}.tmp`;
  const path = join(parentOf(absolute(target)), name);
  const temp = scoped(path, () => ({ ...create(path), path }), absolute(target));
  draftNames.add(name);
  return {
    ...temp,
    [Symbol.dispose](): void {
      draftNames.delete(name);
      temp[Symbol.dispose]();
    },
    [Symbol.asyncDispose](): PromiseLike<void> {
      draftNames.delete(name);
      return temp[Symbol.asyncDispose]();
    },
  };
}
