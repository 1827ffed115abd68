import { decode, names } from "../support.ts";

/** All that can be seen of a tree, by path. With `times`, even a change that was undone shows. */
export function snapshot(dir, { times = false } = {}, path = ".") {
  const full = `${dir}/${path}`;
  const info = Deno.lstatSync(full);
  const content = info.isSymlink ? Deno.readLinkSync(full) : info.isFile ? decode(Deno.readFileSync(full)) : "";
  const when = times ? [info.ino, info.mtime.getTime(), info.ctime.getTime()] : [];
  const inner = info.isDirectory ? names(full).map((name) => snapshot(dir, { times }, `${path}/${name}`)) : [];
  return Object.assign({ [path]: [info.mode.toString(8), content, ...when] }, ...inner);
}
