// Deno's own API and @std/streams, with no scripting library.

import { ABSENT, countIn, isError, printFields, RARE, repeat, run, SLOW_ERROR } from "./run.js";

async function linesOf(bytes) {
  const { TextLineStream } = await import("@std/streams/text-line-stream");
  return bytes.pipeThrough(new TextDecoderStream()).pipeThrough(new TextLineStream());
}

const bytesOf = (path) => Deno.openSync(path).readable;
const out = () => Deno.createSync("out").writable;
const spawn = (command, args, stdin = "null") => new Deno.Command(command, { args, stdin, stdout: "piped" }).spawn();

function walk(dir) {
  let count = 0;
  for (const entry of Deno.readDirSync(dir)) count += 1 + (entry.isDirectory ? walk(`${dir}/${entry.name}`) : 0);
  return count;
}

/** Adds up what `countOf` makes of the text of each file. */
function search(dir, countOf, decoder = new TextDecoder()) {
  let count = 0;
  for (const { name, isDirectory } of Deno.readDirSync(dir)) {
    const path = `${dir}/${name}`;
    count += isDirectory ? search(path, countOf, decoder) : countOf(decoder.decode(Deno.readFileSync(path)));
  }
  return count;
}

function rareIn(text) {
  let count = 0;
  for (let at = text.indexOf(RARE); at >= 0; at = text.indexOf(RARE, at + 1)) count++;
  return count;
}

function copyTree(from, to) {
  Deno.mkdirSync(to);
  for (const { name, isDirectory } of Deno.readDirSync(from)) {
    (isDirectory ? copyTree : Deno.copyFileSync)(`${from}/${name}`, `${to}/${name}`);
  }
}

const countErrors = async (log) => countIn(await linesOf(bytesOf(log)), isError);
const spawnMany = (times) => repeat(times, () => new Deno.Command("true").output());

await run({
  literal: countErrors,
  callback: countErrors,
  loop: countErrors,
  regexp: async (log) => countIn(await linesOf(bytesOf(log)), (line) => SLOW_ERROR.test(line)),
  print: async (log) => printFields(await linesOf(bytesOf(log))),
  echo(times) {
    for (let i = 0; i < Number(times); i++) console.log(`line ${1e7 + i}`);
  },
  async substitute(log) {
    using file = Deno.createSync("out");
    let text = "";
    for await (const line of await linesOf(bytesOf(log))) {
      text += line.replace(/[0-9]+/g, "$&!") + "\n";
      if (text.length < 32_768) continue;
      file.writeSync(new TextEncoder().encode(text));
      text = "";
    }
    file.writeSync(new TextEncoder().encode(text));
  },
  async sortUniq(log) {
    const lines = new Set(await Array.fromAsync(await linesOf(bytesOf(log))));
    await Deno.writeTextFile("out", [...lines].sort().join("\n") + "\n");
  },
  child: async (log) => countIn(await linesOf(spawn("cat", [log]).stdout), isError),
  async pipe(log) {
    const [cat, grep, wc] = [spawn("cat", [log]), spawn("grep", ["ERROR"], "piped"), spawn("wc", ["-l"], "piped")];
    await Promise.all([cat.stdout.pipeTo(grep.stdin), grep.stdout.pipeTo(wc.stdin)]);
    return await wc.stdout.json();
  },
  shellPipe: (log) => spawn("sh", ["-c", 'cat "$1" | grep ERROR | wc -l', "sh", log]).stdout.json(),
  spawn: spawnMany,
  spawnTemplate: spawnMany,
  searchEach: (dir) => search(dir, rareIn),
  grepFiles: (dir) => search(dir, rareIn),
  editNone: (dir) => search(dir, (text) => text.indexOf(ABSENT) < 0 ? 1 : 0),
  cptree: (dir) => copyTree(dir, "out"),
  walk,
  gzip: (log) => bytesOf(log).pipeThrough(new CompressionStream("gzip")).pipeTo(out()),
  async gunzip(archive) {
    let size = 0;
    for await (const chunk of bytesOf(archive).pipeThrough(new DecompressionStream("gzip"))) size += chunk.length;
    return size;
  },
});
