/** What `mirror` has done. The paths start with `to`, and a folder comes before what it holds. */
export interface Mirrored {
  /** The files, links and folders that were made, replaced or given another mode. */
  copied: string[];
  /** Those that were deleted because the source lacks them. */
  removed: string[];
}
