import {
  checkNoTilde,
  disk,
  isSeparator,
  leadsThrough,
  type Line,
  linkTarget,
  notInside,
  parentOf,
  type PathLike,
  pathOf,
  placeOf,
  statusIfAny,
  trimEnd,
} from "../../disk/mod.ts";
import { quote } from "../../host/mod.ts";
import { beside } from "../../io/write/beside.ts";
import { checkFlag, type Hints, optionsIn } from "../../shell/mod.ts";
import { changePath } from "./change.ts";

const SYMLINK_HINTS: Hints = { overwrite: "write { force: true }", type: "drop it", kind: "drop it" };

/** Options of `symlink`. */
export interface SymlinkOptions {
  /** Replaces a link or a file at the path, in one step. A folder is never replaced. */
  force?: boolean;
}

/**
 * Creates a symbolic link at `path`. A relative `target` is read from the link's folder, as with `ln -s`.
 *
 * Permissions: `--allow-read` and `--allow-write` with no list, since Deno lets no narrower script make links.
 *
 * @example
 * ```ts
 * import { symlink } from "@terrapin/shell";
 *
 * await symlink("releases/1.2", "current", { force: true });
 * ```
 */
export function symlink(target: PathLike, path: PathLike, options?: SymlinkOptions): Promise<void>;
/** The form that serves as a callback. Permissions: `--allow-read` and `--allow-write` with no list. */
export function symlink(target: PathLike, path: PathLike): Promise<void>;
export async function symlink(target: PathLike, path: PathLike): Promise<void> {
  const { force } = optionsIn<SymlinkOptions>("symlink", arguments, 2, ["force"], SYMLINK_HINTS);
  checkFlag("The force of symlink", force);
  const [text, place] = [pathOf("symlink", target), placeOf("symlink", path)];
  const verb = `create a link to ${quote(text)} at`;
  checkNoTilde("symlink", text, place, parentOf(place.given));
  const command = (): Line => {
    const flags = force ? ["-sfn"] : ["-s", ...notInside(place)];
    return ["ln", ...flags, ...text.startsWith("-") ? ["--"] : [], text, place];
  };
  const create = (name: string): void | Promise<void> =>
    force ? replaceWithLink(text, name) : disk().symlink(text, name);
  await changePath(verb, { command, target: place, leaves: "anything" }, create);
}

async function replaceWithLink(text: string, path: string): Promise<void> {
  const old = statusIfAny(trimEnd(path), { follow: false });
  if (old?.isDirectory) throw new Deno.errors.IsADirectory("it is a directory, which a link never replaces");
  if (!old || isSeparator(path.at(-1))) return disk().symlink(text, path);
  if (leadsThrough(linkTarget(path, text), path, old)) {
    throw new Error("they are the same file, so the link would lead to itself");
  }
  await using draft = beside(path, (name) => (disk().symlink(text, name), {}));
  disk().rename(draft.path, path);
}
