import * as T from "@terrapin/shell";
import { assertEquals, assertMatch, plant, read, script, survey, test } from "../support.ts";

/** Runs code in a dry run, and checks that the folder stays as it was. */
async function dryly(dir, code, { before = "", flags = ["--allow-read"] } = {}) {
  const was = survey(dir);
  const result = await script(dir, `${before}\nawait T.within({ dryRun: true }, async () => { ${code} });`, { flags });
  assertEquals(result.code, 0, result.stderr);
  assertEquals(survey(dir), was);
  return result;
}

test("in a dry run, each sink shows what it would write", async (dir) => {
  plant(dir, { f: "old\n" });
  const code = `
    const bytes = (text) => new TextEncoder().encode(text + "\\n");
    await T.output("f", "1");
    await T.output("f", "2", { atomic: false });
    await T.append("f", "3");
    await T.writeTextFile("new", "4\\n");
    await T.Bytes.output("f", bytes(5));
    await T.Bytes.append("f", bytes(6));
    await T.stdout("printed");`;
  const { stdout, stderr } = await dryly(dir, code);
  assertEquals(stdout, "printed\n");
  assertEquals(
    stderr.match(/^(cat .*|\+\d)$/gm).join(", "),
    "cat > f, +1, cat > f, +2, cat >> f, +3, cat > new, +4, cat > f, +5, cat >> f, +6",
  );
});

test("in a dry run, a command that a sink would read is reported with its redirection", async (dir) => {
  const code = `
    await T.output("a.gz", T.$\`gzip -c a\`);
    await T.append("log", T.inproc("date"));
    await T.Bytes.output("b c", T.$\`ls\`.pipe(T.$\`sort\`));
    await T.Bytes.append("log", T.Bytes.inproc("date"));
    await T.stdout(T.$\`ls\`);
    await T.Bytes.stderr(T.$\`ls\`);`;
  const { stderr } = await dryly(dir, code);
  assertEquals(stderr, "gzip -c a > a.gz\ndate >> log\nls | sort > 'b c'\ndate >> log\nls\nls >&2\n");
  const harmless = await dryly(dir, 'await T.output("f", T.$`echo new`.with({ harmless: true }));', {
    flags: ["--allow-read", "--allow-run=echo"],
  });
  assertMatch(harmless.stderr, /^cat > f\n[^]*\n\+new\n/);
});

test("in a dry run, cache reads a file that exists, and else runs its source and stores it in the picture", async (dir) => {
  plant(dir, { old: "1\n" });
  const code = `let runs = 1; for (const name of ["old", "new", "new"]) await T.stdout(T.cache(name, () => [++runs]));`;
  const { stdout, stderr } = await dryly(dir, code);
  assertEquals([stdout, stderr], ["1\n2\n2\n", "cat > new\n"]);
});

test("a dry run hands out files of its picture, and leaves alone one that was opened before it", async (dir) => {
  plant(dir, { f: "old\n" });
  const code = `
    await T.outhandle(file, ["a", "b"]);
    await T.Bytes.outhandle(file, Uint8Array.of(1));
    await T.outhandle(Deno.stdout, "printed");
    for (const open of [T.writeonly, T.appendonly]) {
      using opened = await open("f");
      await T.outhandle(opened, "pictured");
    }
    await T.stdout(T.input("f"));
    await using folder = await T.mktempdir();
    using scratch = await T.writeonly(folder.path + "/f");
    await T.outhandle(scratch, "real");
    await T.stdout(T.input(folder.path + "/f"));`;
  const { stdout, stderr } = await dryly(dir, code, { before: 'const file = await T.appendonly("f");', flags: ["-A"] });
  assertEquals(stderr.split("\n"), [
    "# write 4 bytes to the open file",
    "# write 1 byte to the open file",
    "cat > f # through an open file",
    "cat >> f # through an open file",
    "",
  ]);
  assertEquals(stdout, "printed\npictured\npictured\nreal\n");
});

test("sources and sinks start at the folder of the scope that made them", async (dir) => {
  plant(dir, { "sub/f": "a\n" });
  const sources = await T.within({ cwd: `${dir}/sub` }, async () => {
    await T.output("g", T.input("f"));
    await T.append("g", await T.readTextFile("f"));
    await T.writeTextFile("h", "b");
    await T.Bytes.append("h", T.Bytes.input("f"));
    await T.Bytes.output("i", await T.Bytes.withBinaryFileContents("h", T.Bytes.strict));
    const found = T.select(["f"]).pipe(T.grepFiles("a")).map(({ path }) => path);
    return [T.input("i", { decompress: true }), T.cache("c", () => T.input("f")), found];
  });
  assertEquals(await T.cat(...sources).toArray(), ["ba", "a", "f"]);
  assertEquals([read(`${dir}/sub/g`), read(`${dir}/sub/c`)], ["a\na\n\n", '"a"\n']);
});
