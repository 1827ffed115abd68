import * as T from "@terrapin/shell";
import { fails, plant, sh, test } from "../support.ts";

test("an edit writes GB18030's codes of four bytes as iconv does", async (dir) => {
  const text = "中é\u0080ñשלום한\uffe6😀\u{10ffff}";
  plant(dir, { f: "x\n", expected: `${text}\n` });
  await T.inplace("x", text, `${dir}/f`, { encoding: "gb18030" });
  await sh(dir, "iconv -f UTF-8 -t GB18030 expected | cmp - f");
  await fails(T.inplace("中", "\ud800", `${dir}/f`, { encoding: "gb18030" }), "cannot hold");
});
