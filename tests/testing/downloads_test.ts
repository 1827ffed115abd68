import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assertEquals, assertRejects } from "@std/assert";
import { encode, test } from "./harness.ts";

const URL_A = "https://example.com/a";
/** The SHA-256 of "abc". */
const SUM = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

test("a download is answered, and its sum is checked", async () => {
  const get = () => T.download(URL_A, "a", { sha256: SUM });
  for (const body of ["abc", encode("abc")]) {
    assertEquals((await rehearse({ downloads: { [URL_A]: body } }, get)).files, { a: "abc" });
  }
  await assertRejects(() => rehearse({ downloads: { [URL_A]: "abd" } }, get), Deno.errors.InvalidData, "SHA-256");
});

test("statuses fail and are tried again as a server's are", async () => {
  const tryWith = async (answer) => {
    const { value, stderr, files } = await rehearse(
      { downloads: { [URL_A]: answer } },
      () => T.time(() => T.download(URL_A, "a").catch((error) => error.message)),
    );
    return [value.value, stderr.split("trying again").length - 1, files, value.seconds > 0];
  };
  const failed = (status) => `Cannot download "${URL_A}": the server answered ${status}`;
  assertEquals(await tryWith({ status: 404 }), [failed("404 Not Found"), 0, {}, false]);
  assertEquals(await tryWith({ status: 503 }), [failed("503 Service Unavailable"), 3, {}, true]);
  assertEquals(await tryWith([{ status: 429 }, "ok"]), [undefined, 1, { a: "ok" }, true]);
});

test("a URL with no query stands for every query", async () => {
  const { files } = await rehearse({ downloads: { [URL_A]: "any", [`${URL_A}?v=2`]: "two" } }, async () => {
    for (const v of [1, 2]) await T.download(`https://me:pw@example.com/a?v=${v}#top`, `v${v}`);
  });
  assertEquals(files, { v1: "any", v2: "two" });
});

test("a URL with no answer rejects even if the script catches, and shows no credential", async () => {
  const get = () => T.download("https://me:pw@example.com/a?token=abcd", "a").catch(() => {});
  const { message } = await assertRejects(() => rehearse({}, get));
  assertEquals(
    message,
    `The rehearsal has no answer for the download of ${URL_A}?token=***. Add this line to its downloads:\n  "${URL_A}": "",`,
  );
});
