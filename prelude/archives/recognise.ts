// Tells what a file holds from its first bytes.

import { quote } from "../../host/mod.ts";

/** How many bytes `recognise` needs: one header of a tar archive. */
export const HEAD_BYTES = 512;

/** What a file can turn out to hold. */
export type Content = "tar" | "zip" | "compressed" | "xz" | "bzip2" | "web page" | "nothing" | "unknown";

/** These match the bytes in hexadecimal. Tar comes early, since it starts with a name that could be anything. */
const SIGNATURES: [RegExp, Content][] = [
  [/^$/, "nothing"],
  [/^.{514}7573746172/, "tar"],
  [/^(1f8b|28b52ffd|5.2a4d18)/, "compressed"],
  [/^504b0(304|506|708)/, "zip"],
  [/^fd377a585a00/, "xz"],
  [/^425a683.(314159|177245)/, "bzip2"],
  // An archive with no entries has only zeros, and the oldest format has nothing to go by but its octal checksum.
  [/^0{1024}|^.{296}(20|3[0-7]){6}(00|20|3[0-7])(00|20).{712}/, "tar"],
  [/^(efbbbf)?(20|09|0a|0d)*3c/, "web page"],
];

/** What a file holds, given its first `HEAD_BYTES` or more, or all of a shorter one. */
export function recognise(head: Uint8Array): Content {
  const hex = Array.from(head.subarray(0, HEAD_BYTES), (byte) => byte.toString(16).padStart(2, "0")).join("");
  return SIGNATURES.find(([signature]) => signature.test(hex))?.[1] ?? "unknown";
}

/** Why content is no archive that can be read. `path` is that of its file, as the script wrote it. */
export function whyUnreadable(content: Content, path: string = "archive"): string {
  switch (content) {
    case "xz":
    case "bzip2":
      return `it is compressed with ${content}, which Deno cannot read: ` +
        `write unpack($\`${content} -dc \${${quote(path)}}\`, folder)`;
    case "zip":
      return "it is a zip file, whose list of entries comes last: save it as a plain file, and unpack that";
    case "web page":
      return "it is not an archive but HTML or XML, such as the error page of a failed download";
    case "nothing":
      return "it is empty";
    default:
      return "it is not a tar or zip archive";
  }
}
