import { assertEquals, assertStringIncludes, read, script, test } from "../support.ts";

const UNDER_HEAD = { around: '{ "$@"; echo $? >&2; } | head -1' };

async function endQuietly(dir, uses) {
  for (const use of uses) {
    const { stdout, stderr } = await script(dir, `${use};\nT.err("went on");`, UNDER_HEAD);
    assertEquals([stdout, stderr], ["y\n", "141\n"], use);
  }
}

test("a command that writes to the script's closed stdout ends the script quietly", (dir) =>
  endQuietly(dir, [
    "await T.$`yes`",
    "await T.procs('yes')",
    "await T.shells('yes; exit $?')",
    "await T.$`yes`.to('/dev/stdout')",
    "await T.$`yes`.with({ stdout: 'tee' }).text()",
  ]));

test("so does a stage of a pipeline that writes there", (dir) =>
  endQuietly(dir, [
    "await T.$`yes`.pipe(T.$`cat`)",
    "await T.$`yes`.pipe(T.$`cat`).with({ lingerMs: Infinity, quiet: true })",
    "await T.$`sh -c 'exec yes >&2'`.pipe(T.$`cat`).with({ stderr: 'stdout' })",
  ]));

test("so does a command in the background, whether or not it is disposed of", async (dir) => {
  const waiting = "while (await T.testpath(`/proc/${child.pid}`)) await T.sleep(0.02); await T.sleep(0.1);";
  for (const declaration of ["await using", "const"]) {
    const { stdout, stderr } = await script(
      dir,
      `${declaration} child = await T.$\`yes\`.start(); ${waiting}`,
      UNDER_HEAD,
    );
    assertEquals([stdout, stderr], ["y\n", "141\n"], declaration);
  }
});

test("the failure can still be caught, and finally blocks run", async (dir) => {
  const code = `
    await T.$\`yes\`.catch((error) => T.err(\`\${error.name} \${error.signal}\`));
    T.err(await T.proc("yes"));
    try { await T.$\`yes\`; } finally { T.err("tidied"); }`;
  assertEquals((await script(dir, code, UNDER_HEAD)).stderr, "ProcFailed SIGPIPE\n141\ntidied\n141\n");
});

test("a SIGPIPE from any other pipe is still reported", async (dir) => {
  for (const use of ["await T.$`bash -o pipefail -c 'yes | true'`", "await T.shells('kill -PIPE $$')"]) {
    const { code, stderr } = await script(dir, use);
    assertEquals(code, 1);
    assertStringIncludes(stderr, "exit code 141");
  }
  const intoFile = await script(dir, "await T.shells('printf a; kill -PIPE $$')", { around: '"$@" >out' });
  assertEquals([intoFile.code, read(`${dir}/out`)], [1, "a"]);
  const gathered = "await T.proc('yes'); await T.$`sh -c 'kill -PIPE $$'`.text()";
  assertStringIncludes((await script(dir, gathered, UNDER_HEAD)).stderr, "killed by SIGPIPE");
});
