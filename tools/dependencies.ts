// Finds the npm packages that the library needs at run time. The tests use this too, so it imports nothing of ours.

/** A package in Deno's cache. Older Denos do not give `localPath`. */
export interface NpmPackage {
  name: string;
  version: string;
  localPath: string;
}

/** The packages that the entry points of a configuration lead to, with their own dependencies. Downloads them. */
export async function npmPackagesOf(config: string): Promise<NpmPackage[]> {
  const base = new URL(`file://${await Deno.realPath(config)}`);
  const { exports } = JSON.parse(await Deno.readTextFile(base));
  // `deno info` takes one module, so this one imports them all.
  const imports = Object.values<string>(exports).map((file) => `import "${new URL(file, base)}";`).join("");
  const args = ["info", "-q", "--json", "-c", config, `data:text/javascript,${encodeURIComponent(imports)}`];
  const { success, stdout } = await new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
  if (!success) throw new Error(`Cannot list the dependencies of "${config}"`);
  return Object.values(JSON.parse(new TextDecoder().decode(stdout)).npmPackages);
}
