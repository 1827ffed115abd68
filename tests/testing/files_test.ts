import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assertEquals } from "@std/assert";

Deno.test("a script changes the files of its world", async () => {
  const { files } = await rehearse({ files: { "a/b.txt": "one\n", l: { link: "a" } } }, async () => {
    await T.inplace("one", "two", "l/b.txt");
    await T.cp("a/b.txt", "c.txt");
  });
  assertEquals(files, { "a/b.txt": "two\n", "c.txt": "two\n", l: { link: "a" } });
});
