// On a Deno that is newer than those tested, no signal may be lost, whatever that Deno does with a pending one.

import { assertEquals, names, preload, script, test } from "../support.ts";

/** Poses as a version which forgets the signals that have come but not been delivered when a listener is removed. */
const forgetfulDeno = (version) =>
  preload(`Object.defineProperty(Deno, "version", { value: { deno: "${version}" } });
    const { addSignalListener, removeSignalListener, kill } = Deno;
    let isPending = false, isForgotten = false;
    const wrappers = new Map();
    const replace = (name, value) => Object.defineProperty(Deno, name, { value });
    replace("kill", (pid, signal) => { isPending = true; kill(pid, signal); });
    replace("addSignalListener", (signal, listener) => {
      if (!wrappers.has(listener)) wrappers.set(listener, () => { isPending = false; isForgotten || listener(); });
      addSignalListener(signal, wrappers.get(listener));
    });
    replace("removeSignalListener", (signal, listener) => {
      isForgotten ||= isPending;
      removeSignalListener(signal, wrappers.get(listener));
    });`);

const WORK = `Deno.kill(Deno.pid, "SIGTERM"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);`;
const AFTER = `await T.sleep(0.3); T.echo("went on");`;
const PLAIN_USING = `{ using _ = await T.mktempdir("."); ${WORK} } ${AFTER}`;

test("a signal during a using scope ends the script on an unknown Deno", async (dir) => {
  const keeping = `const temp = await T.mktempfile("."); ${WORK} Deno.removeSync(temp.keep()); ${AFTER}`;
  for (const version of ["2.10.0", "3.0.0"]) {
    for (const code of [PLAIN_USING, keeping]) {
      const { signal, stdout } = await script(dir, code, { flags: ["-A", ...forgetfulDeno(version)] });
      assertEquals([signal, stdout, names(dir)], ["SIGTERM", "", []], `${version}: ${code}`);
    }
  }
});

test("the same Deno would lose that signal if it were trusted as a known one", async (dir) => {
  const { stdout } = await script(dir, PLAIN_USING, { flags: ["-A", ...forgetfulDeno("2.9.0")] });
  assertEquals(stdout, "went on\n");
});
