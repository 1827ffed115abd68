#!/usr/bin/env -S deno run --allow-read=. --allow-write=. --allow-net=example.com --allow-run=systemctl
import * as sh from "@terrapin/shell";
const { $, download, ensureLine, glob, inplace, lock, mirror, mktempdir, script, transaction, unpack } = sh;

export const install = (): Promise<void> =>
  script({
    about: "Installs a release of a site, and puts the old one back if the server will not load it",
    args: { version: { about: "such as 1.4.0" } },
    flags: {
      from: { default: "https://example.com", about: "where the releases are" },
      to: { default: "site", about: "where it goes" },
      port: { default: 8080, short: "p", about: "for its .conf files" },
    },
    needs: ["systemctl"],
  }, async ({ version, from, to, port }) => {
    await using _held = await lock("install.lock");
    await using tmp = await mktempdir(".");
    const archive = `${tmp.path}/site.tgz`, site = `${tmp.path}/site`;

    // As it is harmless, a dry run downloads too, and so can show what would change in each file.
    await download(`${from}/site-${version}.tar.gz`, archive, { harmless: true });
    await unpack(archive, site, { strip: 1 });
    await glob(`${site}/**/*.conf`).forEach((conf) => inplace("@PORT@", String(port), conf));

    await transaction(async () => {
      await mirror(site, to, { delete: true, compare: "content" });
      await ensureLine("versions.txt", `site ${version}`, { match: /^site / });
      await $`systemctl reload site`;
    }, { keepIn: "." });
  });

if (import.meta.main) await install();
