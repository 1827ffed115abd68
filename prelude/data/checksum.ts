import { type PathLike, placeOf } from "../../disk/mod.ts";
import { builtin } from "../../host/mod.ts";
import { FileReader } from "../../io/read/file_reader.ts";
import { borrowFrom } from "../../io/shortcuts.ts";
import { checkString, drain, optionsIn, refuse } from "../../shell/mod.ts";
import { atCaller } from "./at_caller.ts";

/** Options of `checksum`. */
export interface ChecksumOptions {
  /** A hash function, such as `"SHA-256"` (the default), `"SHA-512"`, `"SHA-1"` or `"MD5"`. `"sha256"` works too. */
  algorithm?: string;
}

/** A sum that is being worked out. */
export interface Hash {
  update(bytes: Uint8Array): unknown;
  digest(encoding: "hex"): string;
}

/** Starts a sum. Web Crypto does not serve, since it needs all the bytes at once. */
export function newHash(algorithm: string): Hash {
  const { createHash } = builtin<{ createHash(name: string): Hash }>("node:crypto");
  try {
    return createHash(algorithm.toLowerCase().replace(/^sha-/, "sha").replace("/", "-"));
  } catch {
    return refuse("The algorithm of checksum", 'a name such as "SHA-256", "SHA-512", "SHA-1" or "MD5"', algorithm);
  }
}

/**
 * Streams a file through a hash function, and gives the sum in lower-case hex, like `sha256sum`.
 *
 * Permissions: read to the file.
 *
 * @example
 * ```ts
 * import { checksum, echo } from "@terrapin/shell";
 *
 * echo(await checksum("dist/app.tar.gz", { algorithm: "SHA-512" }));
 * ```
 */
export function checksum(path: PathLike, options: ChecksumOptions): Promise<string>;
/** Gives the SHA-256 of a file. */
export function checksum(path: PathLike): Promise<string>;
export async function checksum(path: PathLike): Promise<string> {
  const { algorithm = "SHA-256" } = optionsIn<ChecksumOptions>("checksum", arguments, 1, ["algorithm"]);
  checkString("The algorithm of checksum", algorithm);
  const place = placeOf("checksum", path);
  return await atCaller(async () => {
    const hash = newHash(algorithm);
    const { bytes } = new FileReader(place);
    borrowFrom(bytes);
    await drain(bytes, (chunk) => void hash.update(chunk));
    return hash.digest("hex");
  });
}
