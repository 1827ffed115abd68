// Random programs must do the same with the printed flags as in their preview, and change just the files that it names.
// For a longer search, set FLAGS_RUNS and FLAGS_SEED.

import { grow, programs, trees } from "../scopes/programs.ts";
import { assertEquals, fc, modeOf, ONCE, root, survey, test } from "../support.ts";
import { runsWithPrintedFlags, saveScript } from "./previews.ts";

const numRuns = Number(Deno.env.get("FLAGS_RUNS") ?? 3);
const seed = Number(Deno.env.get("FLAGS_SEED") ?? 20260101);

/** What each file of a tree is, by the name that a summary gives it. */
function filesIn(dir, cwd) {
  const files = Object.entries(survey(`${dir}/up`, `${dir}/up/`)).filter(([path]) => !path.endsWith("/"));
  return new Map(files.map(([path, content]) => [
    path.replace(`${cwd}/`, ""),
    typeof content === "string" ? `${modeOf(path)} ${content}` : content.link,
  ]));
}

// One link asks for every path, and each further step makes it likelier that a missing flag is covered by another.
// Short of --allow-all, Deno drops the final slash from the path of a file, which a preview refuses.
const isFair = ([name, ...given]) => name !== "symlink" && !/"[^*"]+\/"/.test(JSON.stringify(given));
const short = programs.map((program) => program.filter(isFair).slice(0, 6));

/** Code that does `work` in a transaction, which keeps its old versions in `dir/keep`. */
const inTransaction = (dir, work) => `await T.transaction(async () => { ${work} }, { keepIn: "${dir}/keep" })`;

/** Grows a tree, and runs a script in it with its printed flags. Gives both runs, and the files before and after. */
async function runIn(dir, tree, body) {
  const cwd = grow(dir, tree);
  Deno.mkdirSync(`${dir}/keep`, { recursive: true });
  const path = saveScript(dir, body, "{}", `import { perform } from "${root}/tests/scopes/programs.ts";\n`);
  try {
    const before = filesIn(dir, cwd);
    return { ...await runsWithPrintedFlags(path, { cwd }), before, after: filesIn(dir, cwd) };
  } finally {
    Deno.removeSync(`${dir}/up`, { recursive: true });
  }
}

test("the flags and files in the summary of a random program are true", async (dir) => {
  const check = async (tree, program, isTransaction) => {
    const steps = `for (const step of ${JSON.stringify(program)}) console.log(JSON.stringify(await perform(step)));`;
    const { dry, real, flags, before, after } = await runIn(
      dir,
      tree,
      isTransaction ? inTransaction(dir, steps) : steps,
    );
    const hasHardLinks = tree.some(([kind]) => kind === "hard link");
    // With fewer permissions, an error may say less of its cause.
    const outcomes = ({ stdout }) => stdout.split("\n").map((line) => line.replace(/,"(code|message)":.*/, ""));
    assertEquals(outcomes(real), outcomes(dry), `${flags}\n${real.stdout}`);
    const listed = (verb) => (dry.lists[verb] ?? []).filter((path) => !path.endsWith("/")).sort();
    const among = (files, isWanted) => [...files.keys()].filter(isWanted).sort();
    assertEquals(listed("make"), among(after, (path) => !before.has(path)));
    assertEquals(listed("remove"), among(before, (path) => !after.has(path)));
    const changed = among(after, (path) => before.has(path) && before.get(path) !== after.get(path));
    // Of a file's several names, the summary has those by which it was reached.
    assertEquals(listed("change"), changed.filter((path) => !hasHardLinks || listed("change").includes(path)));
  };
  await fc.assert(fc.asyncProperty(trees, short, fc.boolean(), check), { seed, numRuns, endOnFailure: true });
}, ONCE);

test("the flags of a preview that went well are enough to undo the real run", async (dir) => {
  const check = async (tree, program) => {
    const steps = `for (const step of ${JSON.stringify(program)}) await perform(step);
      if (!T.isDryRun()) throw "planned";`;
    const body = `${inTransaction(dir, steps)}.catch((error) => error === "planned" || Promise.reject(error));`;
    const { real, flags, before, after } = await runIn(dir, tree, body);
    assertEquals([after, survey(`${dir}/keep`)], [before, {}], `${flags}\n${real.stderr}`);
  };
  await fc.assert(fc.asyncProperty(trees, short, check), { seed, numRuns, endOnFailure: true });
}, ONCE);
