// Random sequences of file operations, run after a real `cd`, inside `within({ cwd })`, and in a dry run.

import { assert, assertEquals, fc, plant, script, sh, test } from "../support.ts";
import { snapshot } from "./snapshot.ts";

const TREE = { a: "one\n", "b c": "one\ntwo\n", "d/e": "one\n", "-f/": "", "it's": { link: "a" } };
const path = fc.constantFrom("a", "b c", "d", "d/e", "-f", "-f/$new", "it's", "new\nline", "./n");
const operation = fc.oneof(
  fc.tuple(fc.constantFrom("rm", "rmdir", "rmtree", "mkdir", "mktree", "emptyDir", "touch"), path),
  fc.tuple(fc.constantFrom("cp", "cptree", "mv", "symlink"), path, path),
  fc.tuple(fc.constantFrom("output", "append"), path, fc.constant(["three"])),
  fc.tuple(fc.constant("chmod"), fc.constant(0o750), path),
  fc.tuple(fc.constant("inplace"), fc.constant("one"), fc.constant("1"), path),
);
const sequences = await fc.sample(fc.array(operation, { minLength: 1, maxLength: 8, size: "max" }), {
  seed: 20260101,
  numRuns: 80,
});

/** Runs each sequence in a tree of its own, and gives what each operation printed and whether it failed. */
async function run(dir, way, enter, chosen = sequences) {
  for (const i of chosen.keys()) plant(`${dir}/${way}/${i}`, TREE);
  const before = snapshot(`${dir}/${way}`, { times: true });
  const { code, stderr } = await script(
    dir,
    `for (const [i, sequence] of ${JSON.stringify(chosen)}.entries()) {
      const cwd = "${way}/" + i;
      const work = async () => {
        for (const [name, ...given] of sequence) {
          const outcome = await T[name](...given).then(() => "done", (error) => error.name);
          console.error("\\0" + outcome + "\\0");
        }
      };
      ${enter}
    }`,
  );
  assertEquals(code, 0, stderr);
  const steps = [...stderr.matchAll(/([^\0]*)\0(\w+)\0\n/g)].map(([, said, outcome]) => ({ said, outcome }));
  return { before, steps: chosen.map(({ length }) => steps.splice(0, length)) };
}

const AFTER_CD = `T.cd(cwd); await work(); T.cd("../..");`;
const IN_SCOPE = `await T.within({ cwd }, work);`;
const IN_DRY_RUN = `await T.within({ cwd, dryRun: true }, work);`;

test("a scope's folder gives what a real cd gives", async (dir) => {
  const real = await run(dir, "cd", AFTER_CD);
  assertEquals((await run(dir, "scope", IN_SCOPE)).steps, real.steps);
  assertEquals(snapshot(`${dir}/scope`), snapshot(`${dir}/cd`));
  assert(real.steps.flat().filter(({ outcome }) => outcome === "done").length > 100);
});

test("a dry run changes nothing, and its lines do in a shell what the real run does", async (dir) => {
  const real = await run(dir, "cd", AFTER_CD);
  const sound = sequences.map((all, i) => all.filter((_, step) => real.steps[i][step].outcome === "done"));
  const whole = await run(dir, "whole", IN_DRY_RUN);
  assertEquals(snapshot(`${dir}/whole`, { times: true }), whole.before);

  // A write's content is only in its diff, so the shell is held to everything but the contents of files.
  const dry = await run(dir, "dry", IN_DRY_RUN, sound);
  assertEquals(dry.steps.flat().filter(({ outcome }) => outcome !== "done"), []);
  const lines = dry.steps.flat().map(({ said }) => said.split("\n")[0]);
  plant(dir, { "lines.sh": `patch() { :; }\n${lines.join("\n")}\n` });
  await sh(dir, "bash -e lines.sh < /dev/null");
  const shape = (way) =>
    Object.entries(snapshot(`${dir}/${way}`)).map(([name, [mode, text]]) => [name, mode, /^12/.test(mode) && text]);
  assertEquals(shape("dry"), shape("cd"));
});
