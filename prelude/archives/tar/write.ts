// Writes a tar archive, with modern-tar.

import { createTarPacker, type TarHeader } from "modern-tar";
import { sliceIsOver, turn } from "../../../shell/mod.ts";
import type { Member, Written } from "../entry.ts";

const TYPES = { "file": "file", "folder": "directory", "link": "symlink", "hard link": "link" } as const;
/** The library would put other text in a plain header too, though only a pax header says that it is UTF-8. */
const FITS_PLAIN_HEADER = /^[ -~]{0,100}$/;

function headerOf({ name, kind, size, mode, mtime, uid, gid, target = "" }: Member): TarHeader {
  if (kind === "folder") name += "/";
  const pax: Record<string, string> = {};
  if (!FITS_PLAIN_HEADER.test(name)) pax.path = name;
  if (!FITS_PLAIN_HEADER.test(target)) pax.linkpath = target;
  return { name, type: TYPES[kind], size, mode, mtime, uid, gid, linkname: target, pax };
}

/** Starts writing the members as a tar archive. */
export function tarOf(members: AsyncIterable<Member>): Written {
  const { readable, controller } = createTarPacker();
  const write = async (): Promise<void> => {
    for await (const member of members) {
      const body = controller.add(headerOf(member)).getWriter();
      for (const chunk of member.kind === "file" ? member.chunks() : []) {
        await body.write(chunk);
        if (sliceIsOver()) await turn();
      }
      await body.close();
    }
    controller.finalize();
  };
  return { readable, done: write().catch((error) => controller.error(error)) };
}
