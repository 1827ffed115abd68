// A stand-in for JSR on loopback, so that the package can be tested and timed as its users get it. It takes what
// `deno publish` sends, and serves the files and the two lists that Deno asks for.

import {
  $,
  Bytes,
  checksum,
  glob,
  lstat,
  mktempdir,
  mktree,
  readJson,
  testfile,
  writeJson,
  writeTextFile,
} from "../mod.ts";
import type { Manifest } from "./jsr_package.ts";

interface Position {
  line: number;
  character: number;
}

interface Target {
  span: { start: Position; end: Position };
}

/** A module, as `deno info --json` tells of it. */
interface Module {
  local?: string;
  dependencies?: { specifier: string; isDynamic?: boolean; code?: Target; type?: Target }[];
  typesDependency?: { specifier: string; dependency: Target };
}

const API = new URLPattern({ pathname: "/api/scopes/:scope/packages/:name{/versions/:version}?" });

function rangeOf({ span: { start, end } }: Target): number[][] {
  return [[start.line, start.character], [end.line, end.character]];
}

function importsOf({ dependencies = [], typesDependency }: Module): object {
  return {
    dependencies: dependencies.map(({ specifier, isDynamic, code, type }) =>
      isDynamic
        ? { type: "dynamic", argument: specifier, argumentRange: rangeOf(code!) }
        : { type: "static", kind: "import", specifier, specifierRange: rangeOf(code ?? type!) }
    ),
    selfTypesSpecifier: typesDependency &&
      { text: typesDependency.specifier, range: rangeOf(typesDependency.dependency) },
  };
}

/** What each module imports. JSR's list of files says that too, and Deno parses the whole list at every start. */
async function graphOf(folder: string, entryPoints: string[]): Promise<object> {
  const graph: Record<string, object> = {};
  for (const entryPoint of entryPoints) {
    const { modules } = await $`${Deno.execPath()} info --json --no-config --no-remote ${entryPoint}`
      .with({ cwd: folder }).json<{ modules: Module[] }>();
    for (const module of modules) {
      if (module.local?.startsWith(folder)) graph[module.local.slice(folder.length)] = importsOf(module);
    }
  }
  return graph;
}

async function accept(home: string, version: string, tarball: ReadableStream<Uint8Array>): Promise<void> {
  const folder = `${home}/${version}`;
  await mktree(folder);
  await $`tar -xzf - --no-same-owner -C ${folder}`.with({ stdin: tarball });
  const manifest: Record<string, { size: number; checksum: string }> = {};
  for await (const path of glob("**", { root: folder }).filter(testfile)) {
    const { size } = await lstat(path);
    manifest[path.slice(folder.length)] = { size, checksum: `sha256-${await checksum(path)}` };
  }
  const { exports } = await readJson<Manifest>(`${folder}/deno.json`);
  const moduleGraph2 = await graphOf(folder, Object.values(exports));
  // Not indented, since the benchmark times the parsing of this file.
  await writeTextFile(`${folder}_meta.json`, JSON.stringify({ manifest, moduleGraph2, exports }));
  await writeJson(`${home}/meta.json`, { latest: version, versions: { [version]: {} } });
}

async function answer(root: string, request: Request): Promise<Response> {
  const { scope, name, version } = API.exec(request.url)?.pathname.groups ?? {};
  if (version && request.method === "POST") {
    await accept(`${root}/@${scope}/${name}`, version, request.body!);
    return Response.json({ id: version, status: "success" });
  }
  // Every package is there to be published to, and no version has been yet.
  if (name) return Response.json({}, { status: version ? 404 : 200 });
  const path = root + new URL(request.url).pathname;
  return await testfile(path) ? new Response(Bytes.input(path)) : new Response(null, { status: 404 });
}

/** Runs `work` while a registry is up, with the variables that lead Deno to it. */
export async function withRegistry<T>(work: (env: Record<string, string>) => Promise<T>): Promise<T> {
  await using scratch = await mktempdir();
  const root = await Deno.realPath(scratch.path);
  const options = { hostname: "127.0.0.1", port: 0, onListen: (): void => {} };
  await using server = Deno.serve(options, (request) => answer(root, request));
  return await work({ JSR_URL: `http://127.0.0.1:${server.addr.port}/`, DISABLE_JSR_PROVENANCE: "1" });
}
