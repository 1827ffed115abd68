import type { Place } from "../../disk/mod.ts";

/** Remembers which file a path names now. The function gives the path as it was written, unless a `cd` has moved it. */
export function pinned(place: Place): () => Place {
  const { absolute } = place;
  return () => place.absolute === absolute ? place : place.at(absolute);
}
