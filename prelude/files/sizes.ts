// A size is a plain number of bytes.

import { checkArity, refuse } from "../../shell/mod.ts";

/** Converts between a number of some unit and a number of bytes. */
export type SizeConversion = (amount: number) => number;

function finite(who: string, amount: number): number {
  return Number.isFinite(amount) ? amount : refuse(who, "a finite number", amount);
}

function conversion(who: string, convert: SizeConversion): SizeConversion {
  return (...given) => {
    checkArity(who, given, 1);
    return convert(finite(who, given[0]));
  };
}

const making = (who: string, unit: number): SizeConversion => conversion(who, (count) => Math.round(count * unit));
const reading = (who: string, unit: number): SizeConversion => conversion(who, (size) => Math.floor(size / unit));

/** The size of so many bytes. Permissions: none. */
export const B: SizeConversion = making("B", 1);
/** The size of so many kilobytes, each 1,000 bytes. Permissions: none. */
export const KB: SizeConversion = making("KB", 1e3);
/** The size of so many megabytes, each 1,000 KB. Permissions: none. */
export const MB: SizeConversion = making("MB", 1e6);
/** The size of so many gigabytes, each 1,000 MB. Permissions: none. */
export const GB: SizeConversion = making("GB", 1e9);
/** The size of so many terabytes, each 1,000 GB. Permissions: none. */
export const TB: SizeConversion = making("TB", 1e12);
/** The size of so many kibibytes, each 1,024 bytes. Permissions: none. */
export const KiB: SizeConversion = making("KiB", 2 ** 10);
/** The size of so many mebibytes, each 1,024 KiB. Permissions: none. */
export const MiB: SizeConversion = making("MiB", 2 ** 20);
/** The size of so many gibibytes, each 1,024 MiB. Permissions: none. */
export const GiB: SizeConversion = making("GiB", 2 ** 30);
/** The size of so many tebibytes, each 1,024 GiB. Permissions: none. */
export const TiB: SizeConversion = making("TiB", 2 ** 40);

/** The number of whole bytes in a size. Permissions: none. */
export const bytes: SizeConversion = reading("bytes", 1);
/** The number of whole kilobytes in a size. Permissions: none. */
export const kilobytes: SizeConversion = reading("kilobytes", 1e3);
/** The number of whole megabytes in a size. Permissions: none. */
export const megabytes: SizeConversion = reading("megabytes", 1e6);
/** The number of whole gigabytes in a size. Permissions: none. */
export const gigabytes: SizeConversion = reading("gigabytes", 1e9);
/** The number of whole terabytes in a size. Permissions: none. */
export const terabytes: SizeConversion = reading("terabytes", 1e12);
/** The number of whole kibibytes in a size. Permissions: none. */
export const kibibytes: SizeConversion = reading("kibibytes", 2 ** 10);
/** The number of whole mebibytes in a size. Permissions: none. */
export const mebibytes: SizeConversion = reading("mebibytes", 2 ** 20);
/** The number of whole gibibytes in a size. Permissions: none. */
export const gibibytes: SizeConversion = reading("gibibytes", 2 ** 30);
/** The number of whole tebibytes in a size. Permissions: none. */
export const tebibytes: SizeConversion = reading("tebibytes", 2 ** 40);

/**
 * Prints a size in the largest decimal unit that fits, up to TB, cutting off what lies beyond three digits.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { KB, KiB, sz } from "@terrapin/shell";
 *
 * [sz(42), sz(KB(42)), sz(KiB(42))]; // ["42 B", "42.0 KB", "43.008 KB"]
 * ```
 */
export function sz(size: number | bigint): string {
  checkArity("sz", arguments, 1);
  let whole = typeof size === "bigint" ? size : BigInt(Math.trunc(finite("sz", size)));
  if (whole < 0n) return `-${sz(-whole)}`;
  let text = `${whole} B`;
  for (const unit of ["KB", "MB", "GB", "TB"]) {
    if (whole < 1000n) break;
    const remainder = whole % 1000n;
    whole /= 1000n;
    text = `${whole}.${remainder === 0n ? "0" : String(remainder).padStart(3, "0")} ${unit}`;
  }
  return text;
}
