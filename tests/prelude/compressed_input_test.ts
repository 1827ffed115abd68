import * as T from "@terrapin/shell";
import { assertEquals, assertStringIncludes, fails, latin1, plant, test } from "../support.ts";

const linesOf = (path) => T.input(path, { decompress: true }).toArray();

for (
  const [format, ...command] of [["xz", "xz"], ["lzma", "xz", "--format=lzma"], ["bzip2", "bzip2"], ["lz4", "lz4"]]
) {
  test(`decompress refuses ${format}, and shows a command that reads it`, async (dir) => {
    const path = `${dir}/packed`;
    for (const lines of [["one", "two"], []]) {
      await T.Bytes.output(path, T.$`${command} -c`.with({ stdin: lines }));
      const { message } = await fails(linesOf(path), Deno.errors.InvalidData, path, `the ${format} format`);
      const advised = /\$`(.*) \$\{path\}`\.lines\(\)/.exec(message)[1].split(" ");
      assertEquals(await T.$`${advised} ${path}`.lines().toArray(), lines);
    }
  }, { ignore: await T.which(command[0]) === undefined });
}

test("decompress refuses archives, but not text that starts with a format's letters", async (dir) => {
  const starts = { zip: "PK\x03\x04\n\0", "7z": "7z\xbc\xaf\x27\x1c", lzop: "\x89LZO\0\r\n", lzip: "LZIP\x01\x0c" };
  for (const [format, start] of Object.entries(starts)) {
    plant(dir, { f: latin1(start) });
    assertStringIncludes((await fails(linesOf(`${dir}/f`))).message, `the ${format} format`);
  }
  for (const line of ["BZh9 is how bzip2 starts", "LZIP", "PK", "Rar!", "]"]) {
    plant(dir, { f: `${line}\n` });
    assertEquals(await linesOf(`${dir}/f`), [line]);
  }
});
