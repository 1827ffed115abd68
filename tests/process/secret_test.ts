import * as T from "@terrapin/shell";
import { assert, assertEquals, assertStringIncludes, assertThrows, fails, script, test } from "../support.ts";

const { $, secret } = T;
const TEXT = "s3cr'et \"t0ken";

test("a secret arrives whole, as an argument, a part of one, a variable and stdin", async () => {
  const hidden = secret(TEXT);
  const show = 'printf "[%s]" "$@" "$V"; cat';
  const options = { env: { V: hidden }, stdin: hidden };
  const tail = `[${TEXT}]${TEXT}`;
  assertEquals(
    await $`sh -c ${show} sh ${[hidden]} --x=${hidden}!`.with(options).text(),
    `[${TEXT}][--x=${TEXT}!]${tail}`,
  );
  const results = await Promise.all([
    T.procStrict("sh", ["-c", show, "sh", hidden], options),
    T.shellStrict(show, { args: [hidden], ...options }),
    T.systemStrict({ command: "sh", args: ["-c", show, "sh", hidden], ...options }),
  ]);
  for (const { stdout } of results) assertEquals(stdout, `[${TEXT}]${tail}`);
  assertThrows(() => `${hidden}`, TypeError);
});

test("a secret is in no error, field, echo or inspection", async (dir) => {
  const code = `
    const text = Deno.args[0];
    const hidden = T.secret(text);
    const log = (error) => console.error("#", Deno.inspect(error, { depth: 9, showHidden: true }), JSON.stringify(error));
    const leaky = T.$\`sh -c 'echo "$0 $V" >&2; sleep $1; exit 1' --otp=\${hidden}\`.with({ env: { V: hidden } });
    const tag = T.$.with({ env: { V: hidden }, echo: true, quiet: true });
    const run = (seconds) => tag\`sh -c 'echo "$0 $V" >&2; sleep $1; exit 1' --otp=\${hidden} \${seconds}\`;
    log(leaky), log(String(leaky));
    await run(0).catch(log);
    await run(100).with({ timeoutMs: 200 }).catch(log);
    await run(0).with({ signal: AbortSignal.abort(), prefix: text }).catch(log);
    await run(0).pipe(T.$\`cat\`).lines().count().catch(log);
    await run(100).start({ ready: "never", readyTimeoutMs: 200 }).catch(log);
    await T.shells('echo "$1" >&2; false', { args: [hidden], quiet: true, echo: true }).catch(log);
    await T.procs("no-such-program", [hidden]).catch(log);
    await T.$\`\${hidden}\`.catch(log);
    await T.$\`echo \${hidden}\`.json().catch(log);
    await T.$\`echo \${hidden}\`.with({ maxLineLength: 1 }).lines().count().catch(log);
    await T.procs("echo", [T.secret(text + "\\0")]).catch(log);
    await T.within({ dryRun: true }, async () => {
      await run(0).with({ stdin: hidden });
      await run(0).text().catch(log);
    });
    await run(0);`;
  const { code: status, stderr } = await script(dir, code, { args: [TEXT] });
  assertEquals([status, stderr.match(/^# /gm).length], [1, 14], stderr);
  assert(!/s3cr|t0ken/.test(stderr), stderr);
  assertStringIncludes(stderr, "--otp=*** ***\n");
});

test("the cut that keeps the end of stderr leaves no part of a secret", async () => {
  const hidden = secret("QRSTUVWXYZ");
  for (const padding of [8182, 8187, 8191]) {
    const text = 'printf "$1" >&2; head -c $2 /dev/zero | tr "\\0" . >&2; false';
    const { stderr } = await fails(T.shells(text, { args: [hidden, padding], quiet: true }));
    assert(stderr === `***${".".repeat(padding)}`, stderr.slice(0, 20));
  }
});

test("one line of a key is hidden too, and a secret among lines is told where it goes", async () => {
  const key = T.secret("{\nMIIEvQIBADANBgkqhkiG9w0BAQEFAASC\n}\n");
  const error = await fails(T.$`sh -c 'head -2 >&2; exit 1'`.with({ stdin: key, quiet: true }));
  assertEquals(error.stderr, "{\n***\n");
  await fails(T.$`cat`.with({ stdin: ["user", key] }).text(), TypeError, "the whole of a stdin");
});
