// Records the API of a release as TypeScript that type-checks only while that API holds:
//   deno run -c deno.npm.json --allow-all tools/api/record.ts CHECKOUT >tests/project/released/api.ts

import ts from "typescript";
import { args, die, readTextFile, realpath, stdout } from "../../mod.ts";
import { Claims } from "./claims.ts";

const HEAD = `\
// Made by tools/api/record.ts from a release. Do not edit it: mend the export that it complains of.
// deno-fmt-ignore-file
// deno-lint-ignore-file

declare function is<Wanted>(value: Wanted): void;
declare function same<Now extends Then, Then extends Back, Back = Now>(): void;
declare function callback<A, R>(
  ofArray: (item: A, index: number, all: A[]) => R,
  ofParallelMap: (item: A, signal: AbortSignal) => R,
  ofSet: (item: A, key: A, all: Set<A>) => R,
  ofMap: (item: A, key: string, all: Map<string, A>) => R,
): void;
declare function four<F>(value: F): [F, F, F, F];
`;

const checkout = await realpath(args()[0] ?? die("Name the folder that holds the release"));
const manifest = JSON.parse(await readTextFile(`${checkout}/deno.json`));
// The main entry point comes last, so that an export is described where it is at home.
const entryPoints = Object.entries<string>(manifest.exports).reverse().map(([subpath, file]) => ({
  alias: subpath === "." ? "$main" : `$${subpath.slice(2)}`,
  specifier: manifest.name + subpath.slice(1),
  path: checkout + file.slice(1),
}));

const program = ts.createProgram(entryPoints.map(({ path }) => path), {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  allowImportingTsExtensions: true,
  strict: true,
  noEmit: true,
  types: [],
});
const checker = program.getTypeChecker();
const claims = new Claims(checker, checkout);

/** Every export of a module, with those of the namespaces that it exports. */
function* exportsOf(owner: string, module: ts.Symbol): Generator<[path: string, symbol: ts.Symbol]> {
  for (const exported of checker.getExportsOfModule(module).toSorted((a, b) => a.name < b.name ? -1 : 1)) {
    const symbol = claims.resolve(exported);
    const path = `${owner}.${exported.name}`;
    if (symbol.flags & ts.SymbolFlags.ValueModule) yield* exportsOf(path, symbol);
    else yield [path, symbol];
  }
}

const everything = entryPoints.flatMap(({ alias, path }) => [
  ...exportsOf(alias, checker.getSymbolAtLocation(program.getSourceFile(path)!)!),
]);

await stdout([
  HEAD,
  ...entryPoints.map(({ alias, specifier }) => `import * as ${alias} from "${specifier}";`),
  "",
  ...claims.about(everything),
]);
