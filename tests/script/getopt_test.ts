import { assert, assertEquals, fc, sh, test } from "../support.ts";
import { outcomes } from "./calls.ts";

const SPEC = `{
  args: { rest: { many: true, required: false } },
  flags: {
    all: { type: "boolean", short: "a", many: true },
    brief: { type: "boolean", short: "b", many: true },
    port: { short: "p", many: true },
    maxAge: { many: true },
  },
}`;
const GETOPT = "getopt -q -o abp: -l all,brief,port:,max-age: --";
// Left out are the stated differences: abbreviations, --no-flag, and a negative number by itself.
const FINE = "-a -b -ab -ba -p -p80 -abp -ap-3 -p=1 -pa --all --brief --port --port= --port=a=b --port=-- --max-age " +
  "--max-age=007 -- - x 1.10 é=日";
const WRONG = "-x -ax -a- -a-b --all=1 --all= --nope --maxAge ---all";
const word = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(...FINE.split(" "), "", "two words") },
  { weight: 1, arbitrary: fc.constantFrom(...WRONG.split(" ")) },
);

/** Reads the normal form that getopt prints. */
function valuesIn(output) {
  const words = output.match(/'[^']*'|\S+/g);
  const text = (quoted) => quoted.slice(1, -1);
  const values = { rest: [], all: [], brief: [], port: [], maxAge: [] };
  for (let flag; (flag = words.shift()) !== "--";) {
    const key = { "-a": "all", "-b": "brief", "-p": "port", "--max-age": "maxAge" }[flag] ?? flag.slice(2);
    values[key].push(key === "all" || key === "brief" || text(words.shift()));
  }
  return { ...values, rest: words.map(text) };
}

test("command lines are split as getopt(1) splits them", async (dir) => {
  const lines = await fc.sample(fc.array(word, { maxLength: 7 }), { seed: 20260101, numRuns: 400 });
  const calls = lines.map((words) =>
    `out=$(${GETOPT} ${words.map((w) => `'${w}'`).join(" ")}) && echo "$out" || echo no`
  );
  const theirs = (await sh(dir, calls.join("\n"))).trimEnd().split("\n");
  const ours = await outcomes(dir, SPEC, lines);
  lines.forEach((words, i) =>
    assertEquals(ours[i].values ?? ours[i].code, theirs[i] === "no" ? 2 : valuesIn(theirs[i]), JSON.stringify(words))
  );
  const refused = theirs.filter((output) => output === "no").length;
  assert(refused > 40 && refused < 200, `${refused} were refused`);
});
