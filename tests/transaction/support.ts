// What the tests of transactions share.

import * as T from "@terrapin/shell";
import { said } from "../scopes/programs.ts";
import { assertEquals, finish, names, read, root, start } from "../support.ts";

export const FAILURE = new Error("planned failure");

/** Names, bytes, modes, owners, files' times, links and hard links of a tree. */
export function stateOf(dir) {
  const [state, firstNames] = [{}, new Map()];
  const visit = (path) => {
    const full = `${dir}/${path}`;
    const { isFile, isDirectory, isSymlink, mode, uid, gid, ino, nlink, mtime } = Deno.lstatSync(full);
    if (!firstNames.has(ino)) firstNames.set(ino, path);
    state[path] = {
      mode: mode.toString(8),
      owner: [uid, gid],
      ...isSymlink && { link: Deno.readLinkSync(full) },
      ...isFile && { content: read(full), mtime: mtime.getTime(), nlink, firstName: firstNames.get(ino) },
    };
    if (isDirectory) { for (const name of names(full)) visit(`${path}/${name}`); }
  };
  visit(".");
  return state;
}

/** Runs work in a transaction that then fails, and gives the lines on stderr. */
export function undone(cwd, keepIn, work, settings = {}) {
  const failing = async () => {
    await work();
    throw FAILURE;
  };
  return said(async () => {
    const outcome = T.within({ cwd, ...settings }, () => T.transaction(failing, { keepIn }));
    const error = await outcome.catch((error) => error);
    if (error !== FAILURE) throw error;
    FAILURE.message = "planned failure";
  });
}

/** Makes the folders `work` and `keep`. */
export function folders(dir) {
  for (const name of ["work", "keep"]) Deno.mkdirSync(`${dir}/${name}`);
  return [`${dir}/work`, `${dir}/keep`];
}

function hasOtherFileSystem() {
  try {
    return Deno.statSync("/dev/shm").dev !== Deno.statSync(Deno.env.get("TMPDIR") ?? "/tmp").dev;
  } catch {
    return false;
  }
}

/** The options of a test that needs `elsewhere`. */
export const TWO_FILE_SYSTEMS = { ignore: !hasOtherFileSystem() };

/** A scratch folder on another file system. */
export function elsewhere() {
  const path = Deno.makeTempDirSync({ dir: "/dev/shm", prefix: "terrapin-test-" });
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** The one kept folder in `keepIn`. */
export function keptFolder(keepIn) {
  assertEquals(names(keepIn).length, 1);
  return `${keepIn}/${names(keepIn)[0]}`;
}

/** Runs the lines that the manual gives for restoring by hand, and removes the kept folder. */
export async function restoreByHand(folder) {
  const [, lines] = /```bash\n([^]*?)```/.exec(read(`${root}/docs/transactions.md`));
  const { stderr } = await finish(start("bash", ["-c", lines], { cwd: folder }));
  Deno.removeSync(folder, { recursive: true });
  return stderr;
}
