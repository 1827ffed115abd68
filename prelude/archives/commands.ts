// The tar, zip and unzip commands that do what `pack` and `unpack` do, for a dry run or a verbose one to print.

import { isBeneath, join, Place, shownPath, spell, withoutStepsBack, type Word } from "../../disk/mod.ts";
import type { Packing, Unpacking } from "./jobs.ts";

const AND = { syntax: "&&" };
const TAR_FLAGS = { tar: ["-cf"], gzip: ["-czf"], zstd: ["--zstd", "-cf"] };
const REPRODUCIBLE = [
  "--sort=name",
  "--mtime=1980-01-01T00:00Z",
  "--owner=0",
  "--group=0",
  "--numeric-owner",
  "--mode=a=rX,u+w",
  "--hard-dereference",
];

function inSubshell(words: Word[]): Word[] {
  return [{ syntax: "(" }, ...words, { syntax: ")" }];
}

function tarExclusions(names: string[]): string[] {
  return names.length > 0 ? ["--anchored", "--no-wildcards", ...names.map((name) => `--exclude=${name}`)] : [];
}

/** Info-ZIP takes each name for a pattern, and has to be told of what is beneath a folder too. */
function zipExclusions(names: string[]): string[] {
  const patterns = names.map((name) => name.replace(/[\\*?[\]]|^[-@]/g, "\\$&"));
  return names.length > 0 ? ["-x", ...patterns.flatMap((pattern) => [pattern, `${pattern}/*`])] : [];
}

/** A comment for what a program has no option for. */
function remark(applies: unknown, text: string): Word[] {
  return applies ? [{ syntax: `# ${text}` }] : [];
}

/** The archive's name within the folder, if it is there. */
function ownName({ folder, archive }: Packing): string[] {
  const [top, path] = [folder, archive].map(({ absolute }) => withoutStepsBack(absolute));
  return isBeneath(path, top) ? [path.slice(join(top, "").length)] : [];
}

/** The command for a call of `pack`. */
export function packCommand(job: Packing): Word[] {
  const { folder, archive, format, prefix, reproducible } = job;
  const omitted = [...new Set([...job.declined, ...ownName(job)])];
  if (format === "zip") {
    const zip = ["zip", reproducible ? "-qryX" : "-qry", "-", ".", ...zipExclusions(omitted)];
    const note = remark(prefix, `with ${spell([`${prefix}/`])} before each name`);
    return [...inSubshell(["cd", folder, AND, ...zip]), { syntax: ">" }, archive, ...note];
  }
  const renaming = prefix ? [`--transform=s,^\\.,${prefix.replace(/[\\,&]/g, "\\$&")},S`] : [];
  const options = [...renaming, ...reproducible ? REPRODUCIBLE : [], ...tarExclusions(omitted.map((it) => `./${it}`))];
  return ["tar", ...TAR_FLAGS[format], archive, "-C", folder, ...options, "."];
}

/** The command for a call of `unpack`, which reads its stdin if the archive is a stream. */
export function unpackCommand(
  { archive, folder, strip, overwrite, declined, isZip }: Unpacking,
  isNew: boolean,
): Word[] {
  const first = isNew ? ["mkdir", "-p", folder, AND] : [];
  if (isZip) {
    const note = remark(strip, `less the first ${strip === 1 ? "folder" : `${strip} folders`} of each name`);
    return [...first, "unzip", overwrite ? "-qo" : "-qn", archive!, "-d", folder, ...zipExclusions(declined), ...note];
  }
  const options = [...strip ? [`--strip-components=${strip}`] : [], ...tarExclusions(declined)];
  return [...first, "tar", overwrite ? "-xpof" : "-xkpof", archive ?? "-", "-C", folder, ...options];
}

/** What follows a command whose output is unpacked. The paths are plain words, since none is a file that it writes. */
export function pipeInto(command: Word[]): Word[] {
  const words = command.map((word) => word instanceof Place ? shownPath(word) : word);
  return [{ syntax: "|" }, ...words.includes(AND) ? inSubshell(words) : words];
}
