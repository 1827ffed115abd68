// What the release and install examples work on.

import { plant, sh } from "../support.ts";

/** Makes a repository with a package.json and a bare origin beside it, and gives its path. */
export async function plantPackage(dir) {
  const work = `${dir}/work`;
  plant(work, { "package.json": '{\n\t"version": "1.2.3"\n}\n' });
  await sh(
    work,
    `git init -q --bare ../origin && git init -q && git remote add origin ../origin &&
    git config user.name Test && git config user.email test@example.com && git add . && git commit -qm Start`,
  );
  return work;
}

/** Serves a site's release on loopback, with an older one installed in `work`. A line of sh stands in for systemctl. */
export async function serveRelease(dir, systemctl) {
  plant(dir, {
    "site-1.4.0/app.conf": "port @PORT@\n",
    "site-1.4.0/index.html": "New\n",
    "work/site/index.html": "Old\n",
    "work/site/stale.html": "Old\n",
    "work/versions.txt": "site 1.3.0\n",
    "bin/systemctl": `#!/bin/sh\n${systemctl}\n`,
  });
  await sh(dir, "chmod +x bin/systemctl && tar -czf site-1.4.0.tar.gz site-1.4.0");
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) => new Response(Deno.readFileSync(dir + new URL(url).pathname)),
  );
  const work = `${dir}/work`;
  const args = ["1.4.0", "-p80", "--from", `http://127.0.0.1:${server.addr.port}`];
  const options = { cwd: work, args, env: { PATH: `${dir}/bin:${Deno.env.get("PATH")}` } };
  return { work, options, [Symbol.asyncDispose]: () => server.shutdown() };
}
