// What else a script may use, in a rehearsal.

import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assertEquals, assertMatch } from "@std/assert";
import { test } from "./harness.ts";

test("a transaction is undone by a failing exit, from wherever that comes, and kept by exit(0)", async () => {
  const endings = [
    [() => T.exit(1), 1, "old"],
    [() => T.die("no"), 1, "old"],
    [() => Promise.try(() => T.exit(2)).catch(() => {}), 2, "old"],
    [() => (T.fork(() => T.exit(3)), T.sleep(Infinity)), 3, "old"],
    [() => T.exit(0), 0, "new"],
  ];
  for (const [end, code, f] of endings) {
    const result = await rehearse({ files: { f: "old" } }, () =>
      T.transaction(async () => {
        await T.writeTextFile("f", "new");
        await end();
      }));
    assertEquals([result.code, result.files], [code, { f }], String(end));
    if (code !== 0) assertMatch(result.stderr, /restored/i);
  }
});

test("a lock excludes the tasks of its own rehearsal, and no other", async () => {
  const contend = async () => {
    await using _held = await T.lock("job.lock");
    const { value, seconds } = await T.time(() => T.lock("job.lock", { waitMs: 60_000 }).catch((error) => error.name));
    return [value, Math.round(seconds)];
  };
  const results = await Promise.all([rehearse({}, contend), rehearse({}, contend)]);
  assertEquals(results.map(({ value }) => value), [["Busy", 60], ["Busy", 60]]);
  await rehearse({}, async () => (await T.lock("job.lock"), T.exit(1)));
  assertEquals((await rehearse({}, contend)).value, ["Busy", 60]);
});

test("an archive from one rehearsal is downloaded, unpacked and mirrored in another", async () => {
  for (const name of ["site.tgz", "site.zip"]) {
    const packed = await rehearse({ files: { "site/version": "1.4" } }, () => T.pack("site", name));
    const url = `https://example.com/${name}`;
    const world = { files: { "live/version": "1.3", "live/old": "" }, downloads: { [url]: packed.files[name] } };
    const { files } = await rehearse(world, async () => {
      await using temp = await T.mktempdir();
      await T.download(url, `${temp.path}/archive`);
      await T.unpack(`${temp.path}/archive`, `${temp.path}/site`);
      await T.mirror(`${temp.path}/site`, "live", { delete: true, compare: "content" });
    });
    assertEquals(files, { "live/version": "1.4" });
  }
});

test("mirror tells files of one size apart, although they were made in the same instant", async () => {
  const world = { files: { "new/v": "1.4", "live/v": "1.3", "new/same": "x", "live/same": "x" } };
  const { files, value } = await rehearse(world, () => T.sleep(60).then(() => T.mirror("new", "live")));
  assertEquals([files["live/v"], value.copied.length], ["1.4", 1]);
});

test("mirror copies a file that the script has just written, though its size and time are the copy's", async () => {
  const { files } = await rehearse({}, async () => {
    for (const [folder, version] of [["live", "1.3"], ["new", "1.4"]]) {
      await T.mkdir(folder);
      await T.writeTextFile(`${folder}/v`, version);
    }
    await T.mirror("new", "live");
  });
  assertEquals(files["live/v"], "1.4");
});
