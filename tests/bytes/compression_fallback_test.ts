// Decompression on a Deno whose node:zlib streams have only their documented members.

import * as T from "@terrapin/shell";
import { assert, assertEquals, FREEING_AT_ONCE, PRINT_PEAK, printed, test } from "../support.ts";
import { testDecompression } from "./compression_cases.ts";

function hideHandles() {
  const { process } = globalThis;
  const real = process.getBuiltinModule;
  const zlib = real("node:zlib");
  const documented = (stream) =>
    new Proxy({}, { get: (_, key) => key[0] === "_" ? undefined : stream[key]?.bind?.(stream) ?? stream[key] });
  const disguised = new Proxy({}, {
    get: (_, key) => key.startsWith("create") ? (options) => documented(zlib[key](options)) : zlib[key],
  });
  process.getBuiltinModule = (name) => name === "node:zlib" ? disguised : real(name);
}

hideHandles();
testDecompression("the fallback", { withheld: 65_536, runs: 40 });

test("the fallback reads a thousandfold expansion in flat memory", async (dir) => {
  const zeros = new Uint8Array(1e6);
  await T.Bytes.output(`${dir}/bomb`, T.endless().take(300).map(() => zeros).pipe(T.Bytes.compress()));
  const code = `(${hideHandles})();
    console.log(await T.Bytes.input("bomb").pipe(T.Bytes.decompress()).reduce((n, c) => n + c.length, 0)); ${PRINT_PEAK}`;
  const [size, peak] = (await printed(dir, code, { flags: FREEING_AT_ONCE })).split("\n").map(Number);
  assertEquals(size, 3e8);
  assert(peak < 250, `${peak} MB`);
});
