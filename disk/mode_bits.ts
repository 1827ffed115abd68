// The parts of a mode that matter when a file is copied or replaced.

/** The bits of a mode that both the group and the others have, set for both. */
export function sharedBits(mode: number): number {
  return (mode >> 3 & mode & 0o7) * 0o11;
}

/** Whether a file of this mode, in whichever group, is open to nobody whom a file of mode `limit` keeps out. */
export function isNoMoreOpen(mode: number, limit: number): boolean {
  return (mode & 0o066 & ~sharedBits(limit)) === 0;
}

/** The set-id bits of a file that its copy may have: those for an owner or a group that the two have in common. */
export function setIdBits(original: Deno.FileInfo, copy: Deno.FileInfo): number {
  return (original.mode ?? 0) & ((copy.uid === original.uid ? 0o4000 : 0) | (copy.gid === original.gid ? 0o2000 : 0));
}

/** The mode that a new copy gets from its original. `copy` gives its status, which few modes need. */
export function modeOfCopy(original: Deno.FileInfo, copy: () => Deno.FileInfo): number {
  const mode = original.mode ?? 0o666;
  return mode & 0o1777 | (mode & 0o6000 && setIdBits(original, copy()));
}
