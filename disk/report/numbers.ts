/** A whole number with its thousands set apart. `toLocaleString` would take a sixth of a dry run of many writes. */
export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}
