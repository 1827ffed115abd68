// What the tests share: scratch folders, child scripts and leak checks.

import { assert, assertRejects, assertStringIncludes } from "@std/assert";
import * as fc from "fast-check";
import { NEWEST } from "../tools/denos.ts";
import { npmPackagesOf } from "../tools/dependencies.ts";
import { LAYERS } from "../tools/layers.ts";

export { assert, assertEquals, assertMatch, assertStringIncludes, assertThrows } from "@std/assert";
export { fc };

export const root = Deno.realPathSync(new URL("..", import.meta.url));
export const config = Deno.realPathSync(Deno.args[0] ?? `${root}/deno.npm.json`);
export const encode = (text) => new TextEncoder().encode(text);
export const decode = (bytes) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
export const latin1 = (text) => Uint8Array.from(text, (char) => char.charCodeAt(0));
export const delay = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** A test with leak sanitizers, and a scratch folder of its own. */
export function test(name, body, options = {}) {
  Deno.test({ name, sanitizeOps: true, sanitizeResources: true, ...options }, async () => {
    const dir = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "terrapin-test-" }));
    try {
      await body(dir);
    } finally {
      await removeAll(dir);
    }
  });
}

/** Removes a folder, even if a test has left parts of it read-only. */
async function removeAll(dir) {
  try {
    Deno.removeSync(dir, { recursive: true });
  } catch {
    await new Deno.Command("chmod", { args: ["-R", "u+rwX", dir], stderr: "null" }).output();
    Deno.removeSync(dir, { recursive: true });
  }
}

/** tools/check.ts names one folder for all its test files. A file that is run by itself makes its own. */
let sharedFolder = Deno.args[1];

/** Gives a folder that `fill` has filled, once for all test files and Denos of a run. Any user may enter it. */
export async function shared(name, fill) {
  if (!sharedFolder) {
    sharedFolder = Deno.makeTempDirSync({ prefix: "terrapin-shared-" });
    Deno.chmodSync(sharedFolder, 0o755);
    addEventListener("unload", () => Deno.removeSync(sharedFolder, { recursive: true }));
  }
  const folder = `${Deno.realPathSync(sharedFolder)}/${name}`;
  using lock = Deno.openSync(`${folder}.lock`, { write: true, create: true });
  await lock.lock(true);
  if (!names(sharedFolder).includes(name)) {
    Deno.mkdirSync(folder);
    try {
      await fill(folder);
    } catch (error) {
      await removeAll(folder);
      throw error;
    }
  }
  return folder;
}

/** Whether this Deno is older than a version. */
export const isBefore = (version) => Deno.version.deno.localeCompare(version, "en", { numeric: true }) < 0;

/** The options of a test that is about the project and not about the runtime, which the older Denos skip. */
export const ONCE = { ignore: isBefore(NEWEST) };

const onBundle = import.meta.resolve("@terrapin/shell").endsWith(".js");

/** The options of a test that the runs on the bundle skip, since it reaches into the source. */
export const SOURCE_ONLY = { ignore: onBundle };

/** Checks a property with a fixed seed. */
export function holds(arbitraries, predicate, numRuns = 150) {
  return fc.assert(fc.asyncProperty(...arbitraries, predicate), { seed: 20260101, numRuns });
}

/** Asserts that a promise, or a function that gives one, fails with all these parts in its message. */
export async function fails(work, ...parts) {
  const error = await assertRejects(async () => await (typeof work === "function" ? work() : work));
  for (const part of parts) {
    if (typeof part === "function") assert(error instanceof part, `${error} is not a ${part.name}`);
    else assertStringIncludes(error.message, part);
  }
  return error;
}

/** Creates files from `{ path: content }`. A path that ends in `/` is a folder, and `{ link }` is a symbolic link. */
export function plant(dir, entries) {
  for (const [name, content] of Object.entries(entries)) {
    const path = `${dir}/${name}`;
    Deno.mkdirSync(path.slice(0, path.lastIndexOf("/")), { recursive: true });
    if (typeof content.link === "string") Deno.symlinkSync(content.link, path);
    else if (!name.endsWith("/")) Deno.writeFileSync(path, typeof content === "string" ? encode(content) : content);
  }
}

/** The inverse of `plant`, for text files. */
export function survey(dir, prefix = "") {
  return Object.fromEntries([...Deno.readDirSync(dir)].flatMap(({ name, isDirectory, isSymlink }) => {
    const path = `${dir}/${name}`;
    if (!isDirectory) return [[prefix + name, isSymlink ? { link: Deno.readLinkSync(path) } : read(path)]];
    const inner = Object.entries(survey(path, `${prefix}${name}/`));
    return inner.length > 0 ? inner : [[`${prefix}${name}/`, ""]];
  }));
}

export const read = (path) => decode(Deno.readFileSync(path));
export const names = (dir) => [...Deno.readDirSync(dir)].map(({ name }) => name).sort();
export const modeOf = (path) => Deno.statSync(path).mode & 0o7777;

/** Cuts bytes at the given places. */
export function chunked(bytes, cuts) {
  const places = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return places.slice(1).map((end, i) => bytes.slice(places[i], end));
}

export function utf16(text, littleEndian) {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), littleEndian);
  return new Uint8Array(view.buffer);
}

/** Starts a program. The loader's variables are emptied, since they would defeat a narrow --allow-run. */
export function start(command, args, { env, ...options } = {}) {
  const clean = { NO_COLOR: "1", LD_LIBRARY_PATH: "", LD_PRELOAD: "", ...env };
  return new Deno.Command(command, { args, env: clean, stdin: "piped", stdout: "piped", stderr: "piped", ...options })
    .spawn();
}

/** Feeds a child and waits for it. */
export async function finish(child, stdin = "") {
  const writer = child.stdin.getWriter();
  const feeding = writer.write(typeof stdin === "string" ? encode(stdin) : stdin).then(() => writer.close());
  const [{ code, signal, stdout, stderr }] = await Promise.all([child.output(), feeding.catch(() => {})]);
  return { code, signal, stdout: decode(stdout), stderr: decode(stderr), bytes: stdout };
}

/** Runs a line of sh in a folder, and gives its stdout. */
export async function sh(dir, line) {
  const { code, stdout, stderr } = await finish(start("sh", ["-c", line], { cwd: dir }));
  assert(code === 0, `${line} failed: ${stderr}`);
  return stdout;
}

/** The flags that have Deno run some code before the library loads. */
export const preload = (code) => ["--preload", `data:text/javascript;base64,${btoa(code)}`];

/** Saves a script that has the library as `T`, and gives the arguments with which Deno runs it. */
export function scriptArguments(dir, code, flags = ["--allow-all"]) {
  const path = `${dir}/.script-${crypto.randomUUID()}.ts`;
  Deno.writeTextFileSync(path, `import * as T from "@terrapin/shell";\n${code}`);
  return ["run", "-q", "--no-prompt", "-c", config, ...flags, path];
}

/** Runs a script in `dir`. `around` is a line of sh in which `"$@"` stands for the script. */
export async function script(dir, code, { flags, stdin, around, args = [], ...options } = {}) {
  const command = [Deno.execPath(), ...scriptArguments(dir, code, flags)];
  const [program, ...rest] = [...around ? ["sh", "-c", around, "sh"] : [], ...command, ...args];
  try {
    return await finish(start(program, rest, { cwd: dir, ...options }), stdin);
  } finally {
    Deno.removeSync(command.at(-1));
  }
}

/** Like `script`, but asserts success and gives stdout. */
export async function printed(dir, code, options) {
  const result = await script(dir, code, options);
  assert(result.code === 0, `exit code ${result.code}: ${result.stderr}`);
  return result.stdout;
}

/** The ids of the user that `scriptAsUser` runs as, where the tests themselves run as root. */
const NOBODY = Deno.uid() === 0 ? { uid: 65534, gid: 65534 } : {};

/** Copies the source to a folder, and the npm packages that it needs to a cache there. */
async function copySource(copy) {
  const parts = ["mod.ts", "tools", ...Object.keys(LAYERS)].join(" ");
  const packages = (await npmPackagesOf(`${root}/deno.npm.json`)).map(({ name }) => name);
  await sh(root, `cp -R ${parts} '${copy}' && cp deno.npm.json '${copy}/deno.json'`);
  const { npmCache } = JSON.parse(await sh(root, `'${Deno.execPath()}' info --json`));
  const cached = packages.flatMap((name) => names(npmCache).map((registry) => `${registry}/${name}`)).join(" ");
  await sh(npmCache, `tar -cf - --ignore-failed-read ${cached} | tar -xf - -C '${copy}/cache/npm'`);
}

/** Copies this Deno and the library, as the source or the bundle, to a folder that any user can read. */
async function makePublicCopy(copy) {
  const deno = Deno.execPath();
  Deno.mkdirSync(`${copy}/cache/npm`, { recursive: true });
  if (onBundle) await sh(config.replace(/[^/]*$/, ""), `cp -R dist deno.json '${copy}'`);
  else await copySource(copy);
  if (NOBODY.uid) await sh(copy, `chown -R ${NOBODY.uid}:${NOBODY.gid} cache`);
  await sh(copy, `chmod -R a+rX . && (ln '${deno}' deno 2>/dev/null || cp '${deno}' deno)`);
}

/** Runs a script in `dir/home` as a user other than root, who owns that folder. It needs no network. */
export async function scriptAsUser(dir, code, { flags = ["--allow-all"], stdin, env, args = [] } = {}) {
  const copy = await shared(`public-${Deno.version.deno}-${onBundle ? "bundle" : "source"}`, makePublicCopy);
  await sh(dir, `mkdir -p home && chmod 755 .${NOBODY.uid ? ` && chown -R -h ${NOBODY.uid}:${NOBODY.gid} home` : ""}`);
  const path = `${dir}/as_user.ts`;
  Deno.writeTextFileSync(path, `import * as T from "@terrapin/shell";\n${code}`, { mode: 0o644 });
  const command = ["run", "-q", "--no-prompt", "--cached-only", "-c", `${copy}/deno.json`, ...flags, path, ...args];
  const options = { cwd: `${dir}/home`, env: { DENO_DIR: `${copy}/cache`, ...env }, ...NOBODY };
  return await finish(start(`${copy}/deno`, command, options), stdin);
}

/** Whether this machine lets a test mount a small file system of its own. */
export const canMount = (await finish(start("sh", ["-c", "unshare -rm mount -t tmpfs none /tmp"]))).code === 0;

/** For `around`: mounts 256 KiB on `small`, for the script alone. */
export const ON_SMALL_DISK =
  `mkdir small && unshare -rm sh -c 'mount -t tmpfs -o size=256k none small && "$@"' sh "$@"`;

/** Waits until a condition holds. */
export async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert(tries < 2000, `never came true: ${condition}`);
    await delay(10);
  }
}

/** Waits for a file to hold a whole line, and gives the process ids in it. */
export async function idsIn(path) {
  const text = () => {
    try {
      return read(path);
    } catch {
      return "";
    }
  };
  await until(() => text().endsWith("\n"));
  return text().trim().split(/\s+/).map(Number);
}

/** A process's state letter, such as "Z" for a zombie, or `undefined` once it has been reaped. */
export function stateOf(pid) {
  try {
    return /\) (\S)/.exec(Deno.readTextFileSync(`/proc/${pid}/stat`))?.[1];
  } catch {
    return undefined;
  }
}

/** Whether a process still runs. An orphan stays a zombie on a machine whose init does not reap. */
export const isAlive = (pid) => ![undefined, "Z", "X"].includes(stateOf(pid));

/** Flags for a script that drops many chunks. On a busy machine, the thread that frees them would fall behind. */
export const FREEING_AT_ONCE = ["--allow-all", "--v8-flags=--no-concurrent-array-buffer-sweeping"];

/** Code for a script that prints the most memory it has held, in MB. */
export const PRINT_PEAK =
  `console.log(Math.round(/VmHWM:\\s*(\\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))[1] / 1000));`;
