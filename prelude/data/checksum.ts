import type { Place } from "../../disk/mod.ts";
import { builtin } from "../../host/mod.ts";
import { borrowFrom } from "../../io/chunks.ts";
import { FileReader } from "../../io/file_reader.ts";
import { drain, refuse } from "../../shell/mod.ts";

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

/** Gives the sum of a file, in hex. */
export async function checksumAt(place: Place, algorithm: string): Promise<string> {
  const hash = newHash(algorithm);
  const { bytes } = new FileReader(place);
  borrowFrom(bytes);
  await drain(bytes, (chunk) => void hash.update(chunk));
  return hash.digest("hex");
}
