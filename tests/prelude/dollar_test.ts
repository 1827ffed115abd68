import * as T from "@terrapin/shell";
import { assertEquals, assertThrows, fails, fc, holds, names, script, sh, test } from "../support.ts";

const { $ } = T;
const show = ["printf", "[%s]"];

test("a value is exactly one argument, whatever it holds", async (dir) => {
  const unit = fc.constantFrom(" ", "'", '"', "$(touch x)", "`", "\\", "\n", "*", ";", "-", "é", "=", "~", "#");
  await holds([fc.array(fc.string({ unit, maxLength: 5 }), { minLength: 1, maxLength: 4 })], async (values) => {
    const expected = values.map((value) => `[${value}]`).join("");
    const command = $`${show} ${values[0]} ${values.slice(1)}`.with({ cwd: dir });
    assertEquals(await command.text(), expected);
    assertEquals((await T.shellStrict('printf "[%s]" "$@"', { args: values, cwd: dir })).stdout, expected);
    assertEquals(await sh(dir, String(command)), expected);
  }, 60);
  assertEquals(names(dir), []);
});

test("quotes group words, and text next to a value joins it", async () => {
  const value = "a b";
  assertEquals(
    await $`${show} --x=${value}! "p ${1} 'q'" '| $HOME *' "" ${[]} c\ d`.text(),
    "[--x=a b!][p 1 'q'][| $HOME *][][c d]",
  );
  assertEquals(
    await $`${show} '\d\.' "\"" \; \$ a\tb {} HEAD@{1} a~1 ${new URL("file:///x%20y")}
    next`.text(),
    '[\\d\\.]["][;][$][a\tb][{}][HEAD@{1}][a~1][/x y][next]',
  );
});

test("shell syntax and values that are not text are refused", () => {
  const refusals = [
    [() => $`a | b`, ".pipe"],
    [() => $`a > b`, "output("],
    [() => $`a >> b`, ".to(path"],
    [() => $`a && b`, "shells()"],
    [() => $`ls *.ts`, "glob("],
    [() => $`echo $HOME`, "need("],
    [() => $`rm "$DIR"`, "need("],
    [() => $`ls ~/x`, "home()"],
    [() => $`A=1 make`, "env"],
    [() => $`echo 'a`, "closing"],
    [() => $`rm ${undefined}`, "undefined"],
    [() => $`rm ${[null]}`, "null"],
    [() => $`rm ${{}}`, "an object"],
    [() => $`rm ${"a\0"}`, "NUL"],
    [() => $`rm ${$`ls`}`, ".text()"],
    [() => $`rm -${["a"]}`, "stand alone"],
    [() => $``, "program"],
    [() => $("ls"), "template"],
    [() => $`ls`.pipe(T.grep("x")), ".lines()"],
    [() => $`ls`.with({ timeout: 1 }), "timeoutMs"],
    [() => T.inshell("echo $1", { args: [undefined] }), "undefined"],
  ];
  for (const [make, advice] of refusals) assertThrows(make, TypeError, advice);
});

test("a command is lazy and immutable, and runs anew each time", async (cwd) => {
  const preset = $.with({ cwd, env: { A: "1" } }).with({ env: { B: "2" } });
  const command = preset`sh -c 'echo $A$B >>log; cat log'`;
  command.with({ env: { A: "changed" } });
  await T.sleep(0.05);
  assertEquals(names(cwd), []);
  assertEquals(await command.json(), 12);
  assertEquals(await Array.fromAsync(command), ["12", "12"]);
  assertEquals(await T.select([1, 2]).flatMap((n) => $`seq ${n}`).toArray(), ["1", "1", "2"]);
});

test("the methods give the output in each form", async () => {
  assertEquals(await $`printf ' a\n\n'`.text(), " a\n");
  assertEquals(await $`printf a`.bytes(), Uint8Array.of(97));
  const noisy = (word) => $`sh -c 'cat; echo $0 >&2; echo $0; exit $1' ${word} ${word === "b" ? 4 : 0}`;
  assertEquals(await noisy("a").pipe(noisy("b")).result(), {
    code: 4,
    signal: null,
    stdout: "a\nb\n",
    stderr: "a\nb\n",
  });
  await fails($`echo nope`.json(), "`echo nope`", "JSON");
  await fails($`false`.text(), T.ProcFailed);
  assertEquals(await $`false`.catch((error) => error.code), 1);
});

test("echo prints a line that can be pasted into a shell", async (dir) => {
  const code = `
    await T.$\`printf %s \${"it's $HOME"}\`.pipe(T.$\`cat\`).with({ echo: true });
    await T.shells('printf %s "$1"', { args: [" a"], echo: true });`;
  const { stdout, stderr } = await script(dir, code);
  assertEquals([stdout, stderr.split("\n").length], ["it's $HOME a", 3]);
  assertEquals(await sh(dir, stderr), stdout);
});
