import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertStringIncludes,
  assertThrows,
  fails,
  fc,
  holds,
  script,
  test,
} from "../support.ts";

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

const inUrl = (part) => (text) => Object.assign(new URL("http://h/"), { [part]: text })[part].replace(/^[/?#]/, "");

/** The ways in which a text gets into a URL. */
const ENCODINGS = [
  ...["username", "password", "pathname", "search", "hash"].map(inUrl),
  encodeURI,
  encodeURIComponent,
  (text) => new URLSearchParams({ k: text }).toString().slice(2),
  (text) => encodeURIComponent(text).replace(/%../g, (byte) => byte.toLowerCase()),
  (text) => encodeURIComponent(encodeURIComponent(text)),
  (text) => encodeURIComponent(new URLSearchParams({ k: text }).toString().slice(2)),
  (text) => encodeURIComponent(text).replace(/[!'()*~]/g, (char) => `%${char.charCodeAt(0).toString(16)}`),
];

test("a secret is hidden in every form that a URL gives it", async () => {
  const unit = fc.constantFrom(..." \t\n\"#$%&'()*+/:;<=>?@[\\]^`{|}~é作😀", "%41", "%25", "%c3", "f");
  await holds([fc.string({ unit, minLength: 1, maxLength: 6 })], async (middle) => {
    const text = `Zq${middle}qZ`;
    secret(text);
    const args = ENCODINGS.map((encoded) => `%C3%A9=${encoded(text)}&5%`);
    const error = await fails(T.procs("false", args));
    assertEquals(error.args, args.map(() => "%C3%A9=***&5%"));
  }, 100);
});

test("the cut that keeps the end of stderr leaves no part of an encoded secret", async () => {
  const text = "作者".repeat(20);
  secret(text);
  const line = 'printf %s "$1" >&2; head -c 8180 /dev/zero | tr "\\0" . >&2; false';
  const { stderr } = await fails(T.shells(line, { args: [encodeURIComponent(encodeURIComponent(text))], quiet: true }));
  assert(stderr === `***${".".repeat(8180)}`, stderr.slice(0, 20));
});

test("download hides a secret that it has encoded, or that its address splits", async (dir) => {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response("", { status: 404 }));
  const code = `for (const text of ["Zq é{qZ", "Zq?a=qZ", "Zq#qZ", "Zq&b=qZ"]) {
    T.secret(text);
    for (const start of ["/", "/?v="]) {
      const url = "http://127.0.0.1:${server.addr.port}" + start + text;
      await T.download(url, "f").catch((error) => console.error(error.message));
      await T.within({ dryRun: true }, () => T.download(url, "f"));
    }
  }`;
  const { stderr } = await script(dir, code).finally(() => server.shutdown());
  assertEquals(stderr.match(/:\d+\/(\?v=)?\*\*\*["']/g)?.length, 16, stderr);
  assert(!/Zq|qZ/.test(stderr), stderr);
});
