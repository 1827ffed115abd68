// Passes functions of the first release as callbacks, which get an index, a signal or a key that is not meant for them.
// It runs in an empty folder.

import * as T from "@terrapin/shell";

const { Bytes, Shell } = T;

const trees = ["array", "each", "set", "map", "from", "parallel", "stream"];
await Promise.all(trees.map(T.mktree));
const [array, each, set, map, from, parallel, stream] = trees;
const removed: void[] = await Promise.all([array].map(T.rmtree));
[each].forEach(T.rmtree);
new Set([set]).forEach(T.rmtree);
new Map([["key", map]]).forEach(T.rmtree);
await Promise.all(Array.from([from], T.rmtree));
await T.sh(T.select([parallel]).parallelMap(T.rmtree));
await T.select([stream]).forEach(T.rmtree);
while (await T.ls(".").count() > 0) await T.sleep(0.01);
T.echo(`removed ${removed.length}`);

const folders = ["a", "b"];
const files = ["a/1", "b/2"];
await Promise.all(folders.map(T.mkdir));
await Promise.all(files.map(T.touch));
await T.sh(T.select(files).parallelMap(T.touch));
await T.writeTextFile("a/1", "one\n");

const facts: boolean[][] = await Promise.all(
  [T.testfile, T.testdir, T.testpath, T.isNotSymbolicLink].map((test) => Promise.all(["a", "a/1"].map(test))),
);
T.echo(facts.join(" "));

const statuses: Deno.FileInfo[] = await Promise.all([...files.map(T.stat), ...folders.map(T.lstat)]);
const sizes: number[] = statuses.filter(T.isRegularFile).map(T.fileSize);
const times: Date[] = [...statuses.map(T.modificationTime), ...await Promise.all(files.map(T.datefile))];
const modes: T.Permissions[] = await T.select(files).parallelMap(T.getmod).toArray();
const places: string[] = await Promise.all(files.map(T.realpath));
T.echo([sizes, statuses.filter(T.isDirectory).length, times.length, modes[0].readable, places.length].join(" "));
T.echo([...sizes.map(T.sz), ...[1, 2].map(T.KB), (await Promise.all(files.map(T.du))).length].join(" "));

const chunks: Uint8Array[] = await Promise.all(files.map(Bytes.input).map(Bytes.strict));
const sources: T.Shell<number>[] = [[1], [2]].map(T.select);
const singles: number[] = await Promise.all(sources.map(T.single));
const tasks: T.Task<number>[] = [() => 3, () => 4].map(T.fork);
const results: number[] = await Promise.all(tasks.map(T.wait));
const texts: string[] = await Promise.all([["x"], ["y"]].map(T.strict));
T.echo(JSON.stringify([chunks.map(({ length }) => length), singles, results, texts]));

const variables: (string | undefined)[] = ["TERRAPIN_UNSET"].map(T.need);
const programs: (string | undefined)[] = await Promise.all(["terrapin-absent"].map(T.which));
["TERRAPIN_UNSET"].forEach(T.unset);
T.echo(JSON.stringify([variables, programs]));

["array"].forEach(T.echo);
new Set(["set"]).forEach(T.echo);
new Map([["key", "map"]]).forEach(T.echo);
["to stderr"].forEach(T.err);
await Promise.all([["lines"]].map(T.stdout));
await T.sh(Shell.from([["parallel lines"]]).parallelMap(T.stdout));
await Promise.all([["lines to stderr"]].map(T.stderr));

await Promise.all([files[0]].map(T.rm));
await T.sh(T.select([files[1]]).parallelMap(T.rm));
await Promise.all(folders.map(T.rmdir));
T.echo(`left ${await T.ls(".").count()}`);
