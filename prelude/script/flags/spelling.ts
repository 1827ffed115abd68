import { closestString } from "@std/text/closest-string";
import { levenshteinDistance } from "@std/text/levenshtein-distance";

const bare = (word: string): string => word.replace(/^-+/, "").toLowerCase();

/** The known word that a typed one begins, or else the closest, unless even that is too unlike it to be meant. */
export function nearest(typed: string, known: readonly string[]): string | undefined {
  const word = bare(typed);
  const begun = known.filter((each) => word !== "" && bare(each).startsWith(word));
  if (begun.length > 0) return closestString(typed, begun);
  const distanceTo = (each: string): number => levenshteinDistance(word, bare(each));
  const closest: string = closestString(word, known, { compareFn: (_: string, each: string) => distanceTo(each) });
  return distanceTo(closest) <= Math.min(3, word.length / 2) ? closest : undefined;
}
