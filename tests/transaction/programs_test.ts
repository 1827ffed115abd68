// Random programs that fail. For a long run, set UNDO_RUNS and UNDO_SEED.

import * as T from "@terrapin/shell";
import { grow, perform, programs, said, seenFromInside, trees } from "../scopes/programs.ts";
import { assert, assertEquals, fc, names, read, test } from "../support.ts";
import { elsewhere, FAILURE, stateOf, TWO_FILE_SYSTEMS, undone } from "./support.ts";

const numRuns = Number(Deno.env.get("UNDO_RUNS") ?? 15);
const seed = Number(Deno.env.get("UNDO_SEED") ?? 20260101);

/** Checks a property of a tree, a program and a number, which gives whether the program changed anything. */
async function forPrograms(scratch, property) {
  let changing = 0;
  const holds = async (tree, program, lot) => {
    const dir = `${scratch}/run`;
    try {
      if (await property({ dir, cwd: grow(dir, tree), tree, program, lot })) changing++;
    } finally {
      Deno.removeSync(dir, { recursive: true });
    }
  };
  await fc.assert(fc.asyncProperty(trees, programs, fc.nat(), holds), { seed, numRuns, includeErrorInReport: true });
  assert(changing > numRuns / 3, `only ${changing} programs changed anything`);
}

/** The lists of the folders that were left in `keepIn`. They are removed, or every later program would fail too. */
function leftIn(keepIn) {
  return names(keepIn).map((name) => {
    const list = read(`${keepIn}/${name}/list`);
    Deno.removeSync(`${keepIn}/${name}`, { recursive: true });
    return list;
  });
}

async function run(steps) {
  const outcomes = [];
  for (const step of steps) outcomes.push([step[0], await perform(step)]);
  return outcomes;
}

const restores = (keepIn) => async ({ dir, cwd, program }) => {
  const before = stateOf(dir);
  // The program is of random length, and fails after its last step.
  const line = (await undone(cwd, keepIn, () => run(program))).at(-1);
  assertEquals([stateOf(dir), leftIn(keepIn)], [before, []], line);
  assert(/^transaction undone: \d+ paths? restored$/.test(line), line);
  return !line.includes(" 0 ");
};

function keepIn(scratch) {
  Deno.mkdirSync(`${scratch}/keep`);
  return `${scratch}/keep`;
}

test("a program that fails leaves the tree as it was", (scratch) => forPrograms(scratch, restores(keepIn(scratch))));

test("so it does with keepIn on another file system", async (scratch) => {
  using other = elsewhere();
  await forPrograms(scratch, restores(other.path));
}, TWO_FILE_SYSTEMS);

test("a program that succeeds does what it does without a transaction", async (scratch) => {
  const keep = keepIn(scratch);
  await forPrograms(scratch, async ({ dir, cwd, tree, program }) => {
    const plain = [await T.within({ cwd }, () => run(program)), await seenFromInside(dir)];
    Deno.removeSync(dir, { recursive: true });
    grow(dir, tree);
    const before = await seenFromInside(dir);
    const outcomes = await T.within({ cwd }, () => T.transaction(() => run(program), { keepIn: keep }));
    // While it lasts, a kept link is one more name of a file.
    const told = (value) => JSON.stringify(value, (key, value) => key === "nlink" ? undefined : value);
    assertEquals([told(outcomes), await seenFromInside(dir), names(keep)], [told(plain[0]), plain[1], []]);
    return told(before) !== told(plain[1]);
  });
});

const nests = (outer, inner) => async ({ dir, cwd, program, lot }) => {
  const third = (n) => program.slice(Math.floor(program.length * n / 3), Math.floor(program.length * (n + 1) / 3));
  const before = stateOf(dir);
  const lines = await undone(cwd, outer, async () => {
    await run(third(0));
    const withoutCounts = () => JSON.stringify(stateOf(dir), (key, value) => key === "nlink" ? undefined : value);
    const between = withoutCounts();
    if (lot % 2) await T.transaction(() => run(third(1)), { keepIn: inner });
    else {
      await undone(".", inner, () => run(third(1)));
      assertEquals(JSON.parse(withoutCounts()), JSON.parse(between));
    }
    await run(third(2));
  });
  assertEquals([stateOf(dir), leftIn(outer), leftIn(inner)], [before, [], []], lines.at(-1));
  return !lines.at(-1).includes(" 0 ");
};

test("an inner transaction is undone by itself, or with the outer", async (scratch) => {
  const keep = keepIn(scratch);
  await forPrograms(scratch, nests(keep, keep));
});

test("so it is where the two keep on different file systems", async (scratch) => {
  using other = elsewhere();
  const both = [keepIn(scratch), other.path];
  await forPrograms(scratch, (given) => nests(...given.lot % 4 < 2 ? both : both.toReversed())(given));
}, TWO_FILE_SYSTEMS);

test("in a dry run it restores the picture, and prints only its last line", async (scratch) => {
  const keep = keepIn(scratch);
  await forPrograms(scratch, async ({ dir, cwd, program }) => {
    const [state, seen] = [stateOf(dir), await seenFromInside(dir)];
    const plain = await said(() => T.within({ cwd, dryRun: true }, () => run(program)));
    const lines = await said(() =>
      T.within({ cwd, dryRun: true }, async () => {
        await T.transaction(() => run(program).then(() => Promise.reject(FAILURE)), { keepIn: keep }).catch(() => {});
        assertEquals([await seenFromInside(dir), await T.ls(keep).toArray()], [seen, []]);
      })
    );
    const steady = (lines) => lines.map((line) => line.replace(/[0-9a-f]{16}/g, "X"));
    assertEquals([steady(lines.slice(0, -1)), stateOf(dir), names(keep)], [steady(plain), state, []]);
    assert(/^# transaction undone: \d+ paths? restored$/.test(lines.at(-1)), lines.at(-1));
    return plain.length > 0;
  });
});
