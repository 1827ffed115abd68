import * as T from "@terrapin/shell";
import {
  assertEquals,
  fails,
  idsIn,
  isAlive,
  isBefore,
  names,
  plant,
  preload,
  printed,
  read,
  test,
  until,
} from "../support.ts";

const { $ } = T;
const NARROW = ["--allow-run=sh,cat,head,yes,readlink,wc"];

test("stages share one pipe under --allow-all, and otherwise the bytes pass through the script", async (dir) => {
  const code = (options) => `
    const pipeline = T.$\`readlink /proc/self/fd/1\`.pipe(T.$\`sh -c 'cat; readlink /proc/self/fd/0'\`);
    const pipes = await pipeline.with(${options}).lines().toArray();
    console.log(pipes.length, new Set(pipes).size);`;
  assertEquals(await printed(dir, code("{}")), isBefore("2.7.14") ? "2 2\n" : "2 1\n");
  const withoutProc = preload("Deno.readDirSync = () => { throw new Deno.errors.NotFound(); };");
  for (const flags of [NARROW, ["-A", "--deny-read=/proc"], ["-A", ...withoutProc]]) {
    assertEquals(await printed(dir, code("{}"), { flags }), "2 2\n", flags.join(" "));
  }
  const crowded = 'const files = Array.from({ length: 64 }, () => Deno.openSync("/dev/null"));';
  assertEquals(await printed(dir, crowded + code("{}")), "2 2\n");
  for (const options of ["{ timeoutMs: 60_000 }", "{ quiet: true }", "{ signal: new AbortController().signal }"]) {
    assertEquals(await printed(dir, code(options)), "2 2\n", options);
  }
});

test("the rules on failures and stopping are the same either way", async (dir) => {
  const code = `
    const sh = (line) => T.$\`sh -c \${line}\`;
    const pipelines = [
      sh("head -c 3000000 /dev/zero").pipe(sh("cat")).pipe(sh("wc -c")),
      sh("echo half; exec >&-; sleep 0.1; exit 3").pipe(sh("trap '' TERM; cat; touch committed")).with({ killAfterMs: 200 }),
      sh("seq 50000; exit 4").pipe(sh("head -1")),
      sh("echo a; sleep 0.05; echo b; exit 5").pipe(sh("head -1")),
      sh("exec yes").pipe(sh("exec cat")).pipe(sh("head -1")),
      sh("trap 'seq 100000; touch tidied; exit' TERM; echo a; while :; do sleep 0.02; done").pipe(sh("head -1")),
      sh("(sleep 0.2; echo late) & echo early").pipe(sh("cat")),
      sh("touch started").pipe(T.$\`./missing\`),
    ];
    for (const pipeline of pipelines) console.log(await pipeline.with({ stderr: "null" }).text().catch((error) => error.code));
    await sh("exec yes").pipe(sh("exec cat")).lines().values().next();`;
  for (const flags of [["--allow-run=sh"], ["-A"]]) {
    const lines = (await printed(dir, code, { flags })).split("\n");
    assertEquals([lines.slice(0, 8), names(dir)], [["3000000", "3", "4", "5", "y", "a", "early", "late"], ["tidied"]]);
    Deno.removeSync(`${dir}/tidied`);
  }
});

test("a daemon that a stage leaves behind does not hold the pipeline", async (cwd) => {
  const daemon = (name) => $`sh -c ${`sleep 1000 </dev/null >/dev/null 2>&1 & echo $! >${name}; head -1`}`;
  const text = await $`yes`.pipe(daemon("a")).pipe(daemon("b")).pipe($`cat`).with({ cwd }).text();
  for (const name of ["a", "b"]) Deno.kill(Number(read(`${cwd}/${name}`)));
  assertEquals(text, "y");
});

test("a stage that cannot start leaves nothing running, and is found out beforehand where it can be", async (cwd) => {
  plant(cwd, { plain: "", broken: "#!/no/such/interpreter\n" });
  Deno.chmodSync(`${cwd}/broken`, 0o755);
  const first = $`touch started`.with({ cwd });
  const laters = [$`no-such-program`, $`${cwd}/none`, $`./plain`.with({ cwd }), $`cat`.with({ cwd: `${cwd}/none` })];
  for (const later of laters) await fails(first.pipe($`cat`).pipe(later).text(), "Cannot run");
  await fails(first.pipe($`cat`.with({ signal: AbortSignal.abort() })).text(), "never started");
  assertEquals(names(cwd), ["broken", "plain"]);
  const broken = $`${cwd}/broken`;
  const pipelines = [$`yes`.pipe(broken), $`yes`.pipe(broken).pipe($`cat`), broken.pipe($`cat`).pipe($`cat`)];
  for (const pipeline of pipelines) await fails(pipeline.text(), "interpreter");
});

test("a stage that is stopped with its reader can still write as it tidies up", async (cwd) => {
  const first = $`sh -c 'trap "seq 100000; echo tidied >note; exit" TERM; echo $$ >ids; while :; do sleep 0.02; done'`;
  const started = await first.pipe($`sleep 1000`).with({ cwd, stderr: "null", killAfterMs: 60_000 }).start();
  const [id] = await idsIn(`${cwd}/ids`);
  await started.stop();
  await until(() => !isAlive(id));
  assertEquals(read(`${cwd}/note`), "tidied\n");
});

test("pipelines that run side by side keep to their own pipes, and leave no descriptor", async (dir) => {
  const code = `const count = (n) => T.$\`seq \${n}\`.pipe(T.$\`cat\`).pipe(T.$\`wc -l\`).text();
    const failing = () => T.$\`no-such-program\`.pipe(T.$\`cat\`).text().catch(({ name }) => name);
    await count(1), await failing();
    const before = await T.ls("/proc/self/fd").count();
    T.echo((await Promise.all([0, 1000, 2000, 3000, 4000, 5000].map(count))).join());
    T.echo(await failing());
    T.echo(await T.ls("/proc/self/fd").count() - before);`;
  assertEquals(await printed(dir, code), "0,1000,2000,3000,4000,5000\nNotFound\n0\n");
});
