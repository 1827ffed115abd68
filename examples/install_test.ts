// These need no permission, network or systemd: deno test examples/install_test.ts

import { assertEquals, assertStringIncludes } from "@std/assert";
import { pack } from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { install } from "./install.ts";

const packed = await rehearse(
  { files: { "new/app.conf": "port @PORT@\n", "new/index.html": "New" } },
  () => pack("new", "site.tgz", { prefix: "site-1.4.0" }),
);

const world = {
  args: ["1.4.0", "--port", "80"],
  files: { "install.lock": "", "site/index.html": "Old", "site/stale.html": "Old", "versions.txt": "site 1.3.0\n" },
  downloads: { "https://example.com/site-1.4.0.tar.gz": packed.files["site.tgz"] as Uint8Array },
};

Deno.test("it replaces the site, and notes the version", async () => {
  const { files } = await rehearse({ ...world, commands: { "systemctl reload site": "" } }, install);
  assertEquals(files, {
    "install.lock": "",
    "site/app.conf": "port 80\n",
    "site/index.html": "New",
    "versions.txt": "site 1.4.0\n",
  });
});

Deno.test("the old site comes back if the server will not load the new one", async () => {
  const { code, files, stderr } = await rehearse({ ...world, commands: { systemctl: { code: 1 } } }, install);
  assertEquals([code, files], [1, world.files]);
  assertStringIncludes(stderr, "transaction undone");
});
