import { assertEquals, config, finish, ONCE, root, start, test } from "../support.ts";

test("the values of script have exactly the types that the spec says", async () => {
  const command = ["check", "-q", "-c", config, `${root}/tests/script/types.ts`];
  const { code, stderr } = await finish(start(Deno.execPath(), command));
  assertEquals([stderr, code], ["", 0]);
}, ONCE);
